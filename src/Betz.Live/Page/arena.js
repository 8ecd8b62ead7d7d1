// The cursor: the demo's reaching task, or else the path that the first two outputs trace when taken as a velocity.

import { Surface, colour, pens } from './surface.js';
import { brief, ceiling } from './chart.js';

const pathSeconds = 3;
const beliefPen = { colour: getComputedStyle(document.body).getPropertyValue('--believed').trim(), width: 3 };

export function drawTask(task, reaches, believedGoal) {
  const surface = new Surface('arena');
  const scale = (Math.min(surface.width, surface.height) / 2 - 8) / (task.distance + task.radius);
  const place = placing(surface, scale);
  drawRings(surface, task.distance * scale);
  for (const target of task.targets) {
    surface.disc(...place(target), task.radius * scale, colour.card);
    surface.ring(...place(target), task.radius * scale, { colour: colour.faint, width: 1, alpha: 0.7 });
  }
  const current = reaches.at(-1);
  if (!current) return;

  const [x, y] = place(current.target);
  surface.disc(x, y, task.radius * scale, colour.ink, 0.14);
  surface.ring(x, y, task.radius * scale, { colour: colour.ink, width: 2 });
  reaches.forEach((reach, n) => {
    const alpha = reach === current ? 1 : 0.12 + 0.68 * n / reaches.length;
    surface.line(reach.frozen.map(place), { ...pens.frozen, alpha });
    surface.line(reach.served.map(place), { ...pens.decoded, alpha, width: reach === current ? 3 : 2 });
  });
  surface.ring(...inSight(surface, place(current.frozen.at(-1))), 8, { colour: colour.frozen, width: 2 });
  if (believedGoal?.every(Number.isFinite)) drawBelief(surface, inSight(surface, place(believedGoal)));
  drawCursor(surface, inSight(surface, place(current.served.at(-1))));
}

/** Both paths begin at the centre a moment ago, since a summed velocity would soon drift out of sight. */
export function drawPath(bins, now) {
  const surface = new Surface('arena');
  const radius = Math.min(surface.width, surface.height) / 2 - 14;
  drawRings(surface, radius);
  const recent = bins.filter(bin => bin.time > now - pathSeconds);
  if (recent.length < 2) return;

  const [decoded, intended] = [integrate(recent, bin => bin.output), integrate(recent, bin => bin.target)];
  const topSpeed = ceiling(bins.map(bin => Math.hypot(bin.output[0], bin.output[1])));
  const reach = ceiling([topSpeed * pathSeconds / 4, ...[...decoded, ...intended].map(point => Math.hypot(...point))]);
  const place = placing(surface, radius / reach);
  surface.text(brief(reach), surface.width / 2 + 6, surface.height / 2 - radius + 10);
  surface.line(decoded.map(place), { ...pens.decoded, width: 3 });
  if (recent.some(bin => bin.target)) {
    surface.line(intended.map(place), pens.intended);
    surface.ring(...place(intended.at(-1)), 9, { colour: colour.intended, width: 1.5 });
  }
  drawCursor(surface, place(decoded.at(-1)));
}

function integrate(bins, velocityOf) {
  let [x, y] = [0, 0];
  return bins.map((bin, n) => {
    const [across, up] = velocityOf(bin) ?? [], seconds = n ? bin.time - bins[n - 1].time : 0;
    return [x += (across || 0) * seconds, y += (up || 0) * seconds];
  });
}

function placing(surface, scale) {
  return ([x, y]) => [surface.width / 2 + x * scale, surface.height / 2 - y * scale];
}

/** A cursor that has left the picture waits at its edge. */
function inSight({ width, height }, [x, y]) {
  const inset = 10;
  return [Math.max(inset, Math.min(width - inset, x)), Math.max(inset, Math.min(height - inset, y))];
}

function drawRings(surface, radius) {
  const [x, y] = [surface.width / 2, surface.height / 2];
  [1, 2, 3].forEach(third => surface.ring(x, y, radius * third / 3, pens.grid));
  surface.line([[x - radius, y], [x + radius, y]], pens.grid);
  surface.line([[x, y - radius], [x, y + radius]], pens.grid);
}

function drawBelief(surface, [x, y]) {
  const arm = 9;
  surface.line([[x - arm, y], [x + arm, y]], beliefPen);
  surface.line([[x, y - arm], [x, y + arm]], beliefPen);
}

function drawCursor(surface, [x, y]) {
  surface.disc(x, y, 15, colour.decoded, 0.2);
  surface.disc(x, y, 7, colour.decoded);
  surface.disc(x, y, 2.5, colour.ink);
}
