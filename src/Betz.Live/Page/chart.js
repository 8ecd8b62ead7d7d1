// Lines against time, with the present at the right edge.

import { colour, pens } from './surface.js';

export const margin = { left: 40, right: 4, top: 6, bottom: 18 };

/** Three significant digits, in few characters. */
export function brief(value) {
  if (!Number.isFinite(value)) return '–';
  const size = Math.abs(value);
  const text = size >= 1e5 || (size > 0 && size < 1e-3) ? value.toExponential(0) : String(Number(value.toPrecision(3)));
  return text.replaceAll('-', '−');
}

/** The first round number that is at least the largest magnitude. */
export function ceiling(values) {
  const most = values.reduce((top, value) => (Math.abs(value) > top && Number.isFinite(value) ? Math.abs(value) : top), 0) || 1;
  const decade = 10 ** Math.floor(Math.log10(most));
  return decade * [1, 1.2, 1.5, 2, 3, 4, 6, 8, 10].find(step => step * decade >= most * 0.999);
}

export class Chart {
  /** Takes row `row` of `rows` on the surface, for the `span` seconds up to `now`. The last row labels the time axis. */
  constructor(surface, { now, span, low = 0, high = 1, ticks = [low, (low + high) / 2, high], row = 0, rows = 1 }) {
    const gap = 14, pitch = (surface.height - margin.top - margin.bottom + gap) / rows;
    Object.assign(this, { surface, now, span, low, high, left: margin.left, right: surface.width - margin.right });
    this.top = margin.top + row * pitch;
    this.bottom = this.top + pitch - gap;
    for (const tick of ticks) {
      const y = Math.round(this.y(tick)) + 0.5;
      surface.line([[this.left, y], [this.right, y]], pens.grid);
      surface.text(brief(tick), this.left - 7, y, 'right');
    }
    if (row === rows - 1) {
      const y = surface.height - 6;
      surface.text(`${brief(span)} s ago`, this.left, y);
      surface.text('now', this.right, y, 'right');
    }
  }

  x(time) {
    return this.right - (this.right - this.left) * (this.now - time) / this.span;
  }

  y(value) {
    return this.bottom - (this.bottom - this.top) * (value - this.low) / (this.high - this.low);
  }

  /** Draws `valueOf` each sample; a sample has a `time`. */
  line(samples, valueOf, pen) {
    this.surface.line(this.#points(samples, valueOf), pen);
  }

  /** A line with a wash below it. */
  area(samples, valueOf, pen) {
    const points = this.#points(samples, valueOf), { context } = this.surface;
    const wash = context.createLinearGradient(0, this.top, 0, this.bottom);
    wash.addColorStop(0, `${pen.colour}50`);
    wash.addColorStop(1, `${pen.colour}08`);
    context.beginPath();
    points.forEach(([x, y], n) => {
      const [before, above] = points[n - 1] ?? [];
      if (!Number.isFinite(y + above)) return;
      context.moveTo(before, this.bottom);
      [[before, above], [x, y], [x, this.bottom]].forEach(corner => context.lineTo(...corner));
    });
    Object.assign(context, { fillStyle: wash, globalAlpha: 1 }).fill();
    this.surface.line(points, pen);
  }

  mark(time, label, level) {
    const x = Math.round(this.x(time)) + 0.5;
    if (x < this.left) return;
    this.surface.line([[x, this.top], [x, this.bottom]], pens.mark);
    const side = x - this.left < 60 ? 1 : -1;
    this.surface.text(label, x + 5 * side, this.top + 9 + 13 * level, side > 0 ? 'left' : 'right', colour.ink);
  }

  #points(samples, valueOf) {
    return samples.filter(sample => sample.time >= this.now - this.span)
      .map(sample => [this.x(sample.time), this.y(valueOf(sample) ?? NaN)]);
  }
}
