// The inputs: their raster, and the state of each channel.

import { Surface, colour, pens } from './surface.js';
import { Chart, margin } from './chart.js';

const picture = document.createElement('canvas');

export function drawRaster({ columns, columnCount, model, now, span }) {
  const channels = model.channel_numbers.length;
  const surface = new Surface('raster');
  const chart = new Chart(surface, { now, span, ticks: [] });
  surface.text('1', margin.left - 7, chart.top + 4, 'right');
  if (channels > 1) surface.text(channels, margin.left - 7, chart.bottom - 4, 'right');
  if (!columns.length) return;

  // Channels share a row where there are more of them than pixels, so that none is left out.
  const rows = Math.max(1, Math.min(channels, Math.floor((chart.bottom - chart.top) * surface.ratio)));
  const cells = new Float32Array(rows * columnCount), first = columns.at(-1).index - columnCount + 1;
  for (const { index, sizes } of columns) {
    sizes.forEach((size, channel) => { cells[Math.floor(channel * rows / channels) * columnCount + index - first] += size; });
  }
  paint(cells, columnCount, rows);
  Object.assign(surface.context, { imageSmoothingEnabled: columnCount > surface.width * surface.ratio, globalAlpha: 1 })
    .drawImage(picture, chart.left, chart.top, chart.right - chart.left, chart.bottom - chart.top);
}

/** Full brightness is set by the typical cell that is not empty, so that one wild channel does not dim the rest. */
function paint(cells, width, height) {
  let [sum, squares, filled] = [0, 0, 0];
  for (const cell of cells) {
    sum += cell;
    squares += cell * cell;
    filled += cell > 0;
  }
  const mean = sum / filled, full = mean + Math.min(2 * mean, 2 * Math.sqrt(Math.max(0, squares / filled - mean * mean)));
  const image = new ImageData(width, height), { data } = image;
  cells.forEach((cell, n) => {
    data[4 * n] = 176;
    data[4 * n + 1] = 208;
    data[4 * n + 2] = 232;
    data[4 * n + 3] = 210 * Math.min(1, cell / full);
  });
  Object.assign(picture, { width, height }).getContext('2d').putImageData(image, 0, 0);
}

/** One mark a channel, in reading order; the brighter, the more active. Returns the channel under a point. */
export function drawChannels({ channel_states: states, channel_levels: levels }) {
  const surface = new Surface('channels');
  let across = Math.max(1, Math.ceil(Math.sqrt(states.length * surface.width / surface.height)));
  while (across < states.length && Math.ceil(states.length / across) * surface.width / across > surface.height) across++;
  const pitch = Math.min(surface.width / across, 28), radius = 0.36 * pitch, top = Math.max(...levels) || 1;
  states.forEach((state, channel) => {
    const [x, y] = [(channel % across + 0.5) * pitch, (Math.floor(channel / across) + 0.5) * pitch];
    if (state === 'ok') surface.disc(x, y, radius, colour.decoded, 0.25 + 0.75 * levels[channel] / top);
    else if (state === 'masked') surface.text('×', x, y, 'center');
    else if (state === 'silent') surface.ring(x, y, radius - 0.5, { ...pens.grid, colour: colour.soft });
    else surface.box(x - radius, y - radius, 2 * radius, 2 * radius, colour.frozen);
  });
  return (x, y) => (x < across * pitch ? Math.floor(y / pitch) * across + Math.floor(x / pitch) : -1);
}
