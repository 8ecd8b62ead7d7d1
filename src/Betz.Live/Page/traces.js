// The plots against time.

import { Surface, colour, pens } from './surface.js';
import { Chart, ceiling } from './chart.js';

export const outputsAtOnce = 3;

export function drawOutputs({ bins, model, now, span }, first) {
  const surface = new Surface('outputs');
  const names = model.outputs.slice(first, first + outputsAtOnce);
  names.forEach((name, row) => {
    const [decoded, intended] = [bin => bin.output[first + row], bin => bin.target?.[first + row]];
    const high = ceiling([...bins.map(decoded), ...bins.map(intended)]);
    const chart = new Chart(surface, { now, span, low: -high, high, row, rows: names.length });
    chart.line(bins, intended, pens.intended);
    chart.line(bins, decoded, { ...pens.decoded, width: 1.6 });
    surface.box(chart.left, chart.top - 6, surface.context.measureText(name).width + 10, 13, colour.card, 0.9);
    surface.text(name, chart.left + 4, chart.top, 'left', colour.ink);
  });
}

/** Draws the trend `key` on the canvas of that name, or says why there is none. */
export function drawTrend({ trends, now, trendSpan }, key, absence) {
  const surface = new Surface(key), valueOf = trend => trend[key];
  if (!trends.map(valueOf).some(Number.isFinite)) return surface.explain(absence);
  const high = ceiling(trends.map(valueOf));
  new Chart(surface, { now, span: trendSpan, high, ticks: [0, high] }).area(trends, valueOf, { ...pens.decoded, width: 1.5 });
}

export function drawProbes({ seconds: now, probes, events }, { limit_seconds: high, probe_span_seconds: span }) {
  const chart = new Chart(new Surface('probes'), { now, span, high });
  const samples = probes.map(probe => ({ ...probe, time: probe.seconds }));
  events.forEach((event, n) => chart.mark(event.seconds, event.name, n % 3));
  chart.area(samples, probe => probe.served, { ...pens.decoded, width: 2.5 });
  chart.line(samples, probe => probe.frozen, { ...pens.frozen, width: 2.5, dash: [1, 5] });
}
