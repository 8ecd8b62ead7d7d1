// Canvases at the screen's own resolution, and the colours of the style sheet.

const style = getComputedStyle(document.body);

export const colour = Object.fromEntries(
  ['card', 'rule', 'ink', 'soft', 'faint', 'decoded', 'frozen', 'intended'].map(
    name => [name, style.getPropertyValue(`--${name}`).trim()]));

/** Lines differ in weight or dashes as well as in hue. */
export const pens = {
  decoded: { colour: colour.decoded, width: 2 },
  frozen: { colour: colour.frozen, width: 2, dash: [2, 4] },
  intended: { colour: colour.intended, width: 1, alpha: 0.85 },
  grid: { colour: colour.rule, width: 1 },
  mark: { colour: colour.faint, width: 1, dash: [3, 3] },
};

/** A cleared canvas that is drawn on in CSS pixels. */
export class Surface {
  constructor(id) {
    const canvas = document.getElementById(id);
    this.ratio = devicePixelRatio;
    [this.width, this.height] = [canvas.clientWidth, canvas.clientHeight];
    const [across, down] = [Math.round(this.width * this.ratio), Math.round(this.height * this.ratio)];
    if (canvas.width !== across || canvas.height !== down) [canvas.width, canvas.height] = [across, down];
    this.context = canvas.getContext('2d');
    this.context.setTransform(this.ratio, 0, 0, this.ratio, 0, 0);
    this.context.clearRect(0, 0, this.width, this.height);
  }

  /** Joins [x, y] points, and leaves a gap at any that is not finite. */
  line(points, pen) {
    this.context.beginPath();
    let joined = false;
    for (const [x, y] of points) {
      const finite = Number.isFinite(x + y);
      if (finite) this.context[joined ? 'lineTo' : 'moveTo'](x, y);
      joined = finite;
    }
    this.#stroke(pen);
  }

  ring(x, y, radius, pen) {
    this.#circle(x, y, radius);
    this.#stroke(pen);
  }

  disc(x, y, radius, fill, alpha = 1) {
    this.#circle(x, y, radius);
    Object.assign(this.context, { fillStyle: fill, globalAlpha: alpha }).fill();
  }

  box(x, y, width, height, fill, alpha = 1) {
    Object.assign(this.context, { fillStyle: fill, globalAlpha: alpha }).fillRect(x, y, width, height);
  }

  text(words, x, y, align = 'left', fill = colour.soft) {
    const font = `11px ${style.fontFamily}`;
    Object.assign(this.context, { font, textAlign: align, textBaseline: 'middle', fillStyle: fill, globalAlpha: 1 })
      .fillText(words, x, y);
  }

  /** Stands in for a plot that has nothing to show. */
  explain(words) {
    this.text(words, this.width / 2, this.height / 2, 'center');
  }

  #circle(x, y, radius) {
    this.context.beginPath();
    this.context.arc(x, y, Math.max(0, radius), 0, 2 * Math.PI);
  }

  #stroke({ colour: strokeStyle, width: lineWidth, dash = [], alpha: globalAlpha = 1 }) {
    this.context.setLineDash(dash);
    Object.assign(this.context, { strokeStyle, lineWidth, globalAlpha, lineJoin: 'round', lineCap: 'round' }).stroke();
  }
}
