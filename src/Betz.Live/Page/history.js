// What the page remembers of one connection. Time counts bins, since a client may number them as it likes.

const mostColumns = 600, mostTrends = 120, mostReaches = 17;

export class History {
  bins = [];
  /** The raster: each channel's summed size over a few bins. */
  columns = [];
  /** Error and latency, pooled over longer stretches than the bins are kept for. */
  trends = [];
  /** The demo's latest reaches. */
  reaches = [];
  status = null;
  #count = 0;
  #pool = [];

  constructor(model) {
    this.model = model;
    this.span = model.bin_seconds < 0.005 ? 3 : Math.max(6, 200 * model.bin_seconds);
    const bins = Math.round(this.span / model.bin_seconds);
    this.binsPerColumn = Math.ceil(bins / mostColumns);
    this.columnCount = Math.ceil(bins / this.binsPerColumn);
    this.trendStep = Math.max(0.25, 5 * model.bin_seconds);
    this.trendSpan = mostTrends * this.trendStep;
  }

  get now() {
    return this.#count * this.model.bin_seconds;
  }

  add({ frames, skipped }) {
    this.#count += skipped;
    for (const frame of frames) {
      this.#count++;
      const bin = { time: this.now, output: frame.prediction, target: frame.target, latency: frame.latency_us / 1000 };
      this.bins.push(bin);
      this.#addToRaster(frame.counts);
      this.#addToTrends(bin);
      if (frame.cursor) this.#addToReach(frame);
    }
    this.bins = this.bins.filter(bin => bin.time >= this.now - this.span);
  }

  addTargets({ targets }) {
    for (const { back, target } of targets) {
      const bin = this.bins.findLast(({ time }) => time < this.now - (back - 0.5) * this.model.bin_seconds);
      if (bin) bin.target = target;
    }
  }

  #addToRaster(counts) {
    const index = Math.floor(this.#count / this.binsPerColumn);
    if (this.columns.at(-1)?.index !== index) {
      this.columns.push({ index, sizes: new Float32Array(counts.length) });
      while (this.columns[0].index <= index - this.columnCount) this.columns.shift();
    }
    const { sizes } = this.columns.at(-1);
    counts.forEach((count, channel) => { sizes[channel] += Math.abs(count); });
  }

  #addToTrends(bin) {
    this.#pool.push(bin);
    if (this.#pool.length * this.model.bin_seconds < this.trendStep) return;
    const misses = this.#pool.flatMap(({ output, target }) =>
      (target ?? []).flatMap((value, axis) => (value === null ? [] : [value - output[axis]])));
    const latencies = this.#pool.map(({ latency }) => latency).sort((a, b) => a - b);
    keep(this.trends, mostTrends, {
      time: bin.time,
      error: Math.sqrt(misses.reduce((sum, miss) => sum + miss * miss, 0) / misses.length),
      latency: latencies[latencies.length >> 1],
    });
    this.#pool = [];
  }

  #addToReach({ reset, goal, cursor, frozen_cursor: frozen }) {
    if (reset || !this.reaches.length) keep(this.reaches, mostReaches, { target: goal, served: [], frozen: [] });
    this.reaches.at(-1).served.push(cursor);
    this.reaches.at(-1).frozen.push(frozen);
  }
}

function keep(list, most, item) {
  if (list.push(item) > most) list.shift();
}
