
// The symbols and the lettering that the map and its legend share.

const MISSED_INK = '#d01c1c';

/** @type {(pen: Pen, x: number, y: number, radius: number) => void} */
const traceDisc = (pen, x, y, radius) => {
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
};

/** @type {(pen: Pen, x: number, y: number, radius: number, fill: string, rim?: string) => void} */
const markDisc = (pen, x, y, radius, fill, rim = INK) => {
  Object.assign(pen, {fillStyle: fill, strokeStyle: rim, lineWidth: radius > 4 ? 1.5 : 1.2});
  traceDisc(pen, x, y, radius);
  pen.fill();
  pen.stroke();
};

/** @type {(pen: Pen, x: number, y: number, size: number) => void} */
const markCross = (pen, x, y, size) => {
  pen.strokeStyle = MISSED_INK;
  pen.lineWidth = 0.42 * size;
  pen.beginPath();
  for (const side of [-size, size]) {
    pen.moveTo(x - size, y - side);
    pen.lineTo(x + size, y + side);
  }
  pen.stroke();
};

/** @type {(pen: Pen, x: number, y: number) => void} */
const markSite = (pen, x, y) => {
  Object.assign(pen, {strokeStyle: GREY, lineWidth: 1});
  pen.strokeRect(x - 2.5, y - 2.5, 5, 5);
};

/** @type {(pen: Pen, x: number, y: number, size: number) => void} It fits round a facility. */
const markRival = (pen, x, y, size) => {
  for (const [strokeStyle, lineWidth] of [['#fff', 4.5], [INK, 2]]) {
    Object.assign(pen, {strokeStyle, lineWidth});
    pen.strokeRect(x - size, y - size, 2 * size, 2 * size);
  }
};

/** @type {(pen: Pen, x: number[], y: number[], gap: number) => void} Its tip stops `gap` short. */
const markMove = (pen, x, y, gap) => {
  const last = x.length - 1;
  const path = new Path2D('M' + x.map((_, i) => `${x[i]} ${y[i]}`).join('L'));
  const before =
      x.map((_, i) => Math.hypot(x[last] - x[i], y[last] - y[i]) > gap + 8).lastIndexOf(true);
  if (before >= 0) {
    const turn = Math.atan2(y[last] - y[before], x[last] - x[before]) * 180 / Math.PI;
    path.addPath(
        new Path2D('M-7 -4L0 0L-7 4'),
        new DOMMatrix().translate(x[last], y[last]).rotate(turn).translate(-gap, 0));
  }
  for (const [strokeStyle, lineWidth] of [['#fffc', 4], [INK, 1.7]]) {
    Object.assign(pen, {strokeStyle, lineWidth});
    pen.stroke(path);
  }
  markDisc(pen, x[0], y[0], 3.2, '#fff');
};

/** @type {(colour: string) => number[]} From "#rrggbb". */
const channelsOf = (colour) => [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));

/** @type {(colour: string) => string} Black or white, whichever has more contrast by WCAG. */
const letteringOn = (colour) => {
  const [r, g, b] = channelsOf(colour).map((value) => ((value / 255 + 0.055) / 1.055) ** 2.4);
  return 0.2126 * r + 0.7152 * g + 0.0722 * b > 0.179 ? '#000' : '#fff';
};

/** @type {(pen: Pen, text: string, x: number, y: number, colour: string) => void} */
const writeWithHalo = (pen, text, x, y, colour) => {
  Object.assign(pen, {fillStyle: colour, strokeStyle: '#ffffffe0', lineWidth: 3});
  pen.strokeText(text, x, y);
  pen.fillText(text, x, y);
};

/** Places labels greedily: each goes only where nothing earlier is. */
class Lettering {
  /**
   * @param {Pen} pen
   * @param {MapView} view
   */
  constructor(pen, view) {
    this.pen = pen;
    this.view = view;
    /** @type {number[][]} The middle of each box, and half its width and height. */
    this.taken = [];
  }

  /** @type {(x: number, y: number, across: number, up?: number) => void} */
  reserve(x, y, across, up = across) {
    this.taken.push([x, y, across, up]);
  }

  /** @type {(text: string, font: string) => number} Also chooses the font for `write`. */
  measure(text, font) {
    Object.assign(
        this.pen,
        {font: `${font} system-ui, sans-serif`, textAlign: 'center', textBaseline: 'middle'});
    return this.pen.measureText(text).width;
  }

  /** @type {(text: string, x: number, y: number, colour: string, angle?: number) => boolean} */
  write(text, x, y, colour, angle = 0) {
    const {pen} = this;
    const width = pen.measureText(text).width;
    // Slanting text takes a row of small boxes.
    const count = angle === 0 ? 1 : Math.ceil(width / 12);
    const boxes = Array.from({length: count}, (_, i) => {
      const along = width * ((i + 0.5) / count - 0.5);
      return [x + along * Math.cos(angle), y + along * Math.sin(angle), width / count / 2 + 2, 7];
    });
    const free = boxes.every(
        (a) => this.view.shows(a[0] - a[2], a[1] - a[3], 0) &&
            this.view.shows(a[0] + a[2], a[1] + a[3], 0) &&
            this.taken.every(
                (b) =>
                    Math.abs(a[0] - b[0]) >= a[2] + b[2] || Math.abs(a[1] - b[1]) >= a[3] + b[3]));
    if (!free) return false;
    this.taken.push(...boxes);
    pen.save();
    pen.translate(x, y);
    pen.rotate(angle);
    writeWithHalo(pen, text, 0, 0, colour);
    pen.restore();
    return true;
  }

  /** @type {(text: string, x: number, y: number, colour: string, gap: number) => boolean} */
  writeBeside(text, x, y, colour, gap) {
    const [across, up] = [this.pen.measureText(text).width / 2 + gap + 3, gap + 8];
    return [[0, up], [0, -up], [across, 0], [-across, 0]].some(
        ([right, down]) => this.write(text, x + right, y + down, colour));
  }
}
