
// What lies beneath the plan: water, streets and the user's own outlines.

/**
 * @typedef {object} Backdrop
 * @property {{longitude: number, latitude: number, east: number, north: number}|null} earth Where x
 *     and y are 0, and how much they grow with a degree.
 * @property {Sheet[]} files
 * @property {Sheet} [water]
 * @property {Sheet} [streets]
 *
 * @typedef {object} Sheet A line has x and y in turn, as whole numbers of the `unit`. Each is the
 *     step from the vertex before, which may be that of an earlier line or ring.
 * @property {string} name Of the file.
 * @property {number} unit
 * @property {number[][][]} areas The rings of each, for the even-odd rule.
 * @property {{kind: string, lines: number[][]}[]} layers From the bottom up.
 * @property {boolean} reduced Whether it was cut closer or simplified more, to keep the page small.
 * @property {string[]} omitted The kinds of layer that were left out for that.
 * @property {[string, 'area'|'line'|'point', number, number, number, number, number][]} labels The
 *     best first. Each has x and y of the two ends of its room, and how far off its line may be.
 *
 * @typedef {{xy: Float64Array, box: number[]}} Course With its west, east, south and north.
 */

const WATER_FILL = '#cfe1ec';
const OUTLINE_INK = '#9187ab';
// By file. The first is solid, since the dashes of neighbours fill each other's gaps.
const OUTLINE_DASHES = [[], [7, 4], [2, 4], [9, 4, 2, 4]];

/** @type {Record<string, [string, number, number]>} Colour, least pixels, and metres of width. */
const BACKDROP_PENS = {
  stream: ['#bcd5e5', 0.6, 3],
  river: [WATER_FILL, 1.8, 14],
  shore: ['#9dc0d8', 1.4, 0],
  path: ['#e4e2dc', 0.4, 3],
  local: ['#d9d7d0', 0.6, 7],
  through: ['#cfccc4', 0.9, 10],
  main: ['#c0bcb2', 1.3, 14],
  highway: ['#b0aa9d', 1.9, 18],
};

class BackdropSheet {
  /**
   * @param {Sheet} sheet
   * @param {number} [file] Its number, if it is a file of the user's.
   */
  constructor(sheet, file = -1) {
    this.labels = sheet.labels;
    this.file = file;
    this.vertices = 0;
    const at = [0, 0];
    /** @type {(steps: number[]) => Course} */
    const decode = (steps) => {
      const xy = new Float64Array(steps.length);
      const box = [Infinity, -Infinity, Infinity, -Infinity];
      for (let i = 0; i < steps.length; ++i) {
        const a = i % 2;
        xy[i] = (at[a] += steps[i]) * sheet.unit;
        box[2 * a] = Math.min(box[2 * a], xy[i]);
        box[2 * a + 1] = Math.max(box[2 * a + 1], xy[i]);
      }
      this.vertices += steps.length / 2;
      return {xy, box};
    };
    this.areas = sheet.areas.map((rings) => rings.map(decode));
    this.layers = sheet.layers.map(({kind, lines}) => ({kind, lines: lines.map(decode)}));
  }

  /** @type {(pen: Pen, view: MapView, course: Course) => void} Without steps under a pixel. */
  static trace(pen, view, {xy, box}) {
    if (view.left(box[1]) < -9 || view.left(box[0]) > view.width + 9 || view.top(box[2]) < -9 ||
        view.top(box[3]) > view.height + 9)
      return;
    let [x, y] = [view.left(xy[0]), view.top(xy[1])];
    pen.moveTo(x, y);
    for (let i = 2; i < xy.length; i += 2) {
      const left = view.left(xy[i]);
      const top = view.top(xy[i + 1]);
      if (Math.abs(left - x) + Math.abs(top - y) > 1 || i + 2 === xy.length)
        pen.lineTo(x = left, y = top);
    }
  }

  /** @type {(pen: Pen, kind: string, scale: number) => void} */
  choosePen(pen, kind, scale) {
    const [strokeStyle, least, metres] = BACKDROP_PENS[kind] || [OUTLINE_INK, 1.1, 0];
    const lineWidth = Math.max(least, Math.min(3.5 * least, metres * scale / 1000));
    Object.assign(pen, {strokeStyle, lineWidth, lineCap: lineWidth > 2 ? 'round' : 'butt'});
    pen.setLineDash(kind === 'outline' ? OUTLINE_DASHES[this.file % OUTLINE_DASHES.length] : []);
  }

  /** @type {(pen: Pen, view: MapView) => void} */
  draw(pen, view) {
    pen.fillStyle = WATER_FILL;
    for (const rings of this.areas) {
      pen.beginPath();
      for (const ring of rings) BackdropSheet.trace(pen, view, ring);
      pen.fill('evenodd');
    }
    for (const {kind, lines} of this.layers) {
      this.choosePen(pen, kind, view.scale);
      if (kind === 'point') {
        for (const {xy} of lines)
          markDisc(pen, view.left(xy[0]), view.top(xy[1]), 2, '#fff', OUTLINE_INK);
        continue;
      }
      // One long path is much slower than many short ones.
      for (let first = 0; first < lines.length; first += 32) {
        pen.beginPath();
        for (const line of lines.slice(first, first + 32)) BackdropSheet.trace(pen, view, line);
        pen.stroke();
      }
    }
  }

  /** @type {(scene: Scene) => void} */
  drawNames({view, lettering}) {
    const own = this.file >= 0;
    const colour = own ? '#574e70' : '#66635b';
    /** @type {[string, number, number][]} */
    const written = [];
    const most = view.width * view.height / (own ? 6000 : 36000);
    for (const [text, kind, x0, y0, x1, y1, slack] of this.labels) {
      if (written.length > most) break;
      const [x, y] = [view.left((x0 + x1) / 2), view.top((y0 + y1) / 2)];
      const room = kind === 'point' ? Infinity : Math.hypot(x1 - x0, y1 - y0) * view.scale;
      if (!view.shows(x, y, 0) || slack * view.scale > 4 || room < 3 * text.length) continue;
      if (kind === 'line' &&
          written.some((one) => Math.hypot(one[1] - x, one[2] - y) < (one[0] === text ? 400 : 80)))
        continue;
      if (lettering.measure(text, own ? 'italic 12px' : '10px') > room) continue;
      const done = kind === 'point' ?
          lettering.writeBeside(text, x, y, colour, 2) :
          kind === 'line' ?
          lettering.write(text, x, y, colour, Math.atan((y0 - y1) / (x1 - x0))) :
          [0, -20, 20, -36, 36].some(
              (down) => Math.abs(down) < room / 4 && lettering.write(text, x, y + down, colour));
      if (done) written.push([text, x, y]);
    }
  }

  /** @type {(pen: Pen) => void} For the legend. */
  drawSample(pen) {
    const kinds = this.layers.filter(({lines}) => lines.length > 0).map(({kind}) => kind);
    pen.fillStyle = WATER_FILL;
    if (this.areas.length > 0) return pen.fillRect(-9, -5, 18, 10);
    if (kinds.join() === 'point') return markDisc(pen, 0, 0, 2, '#fff', OUTLINE_INK);
    const shown = kinds.filter((kind) => kind !== 'point').slice(-3).reverse();
    shown.forEach((kind, i) => {
      this.choosePen(pen, kind, 100);
      pen.stroke(new Path2D(`M-10 ${4 * i - 2 * (shown.length - 1)}h20`));
    });
  }
}

/** @type {(backdrop: Backdrop) => [string, string, BackdropSheet][]} With a key and a title. */
const sheetsOf = ({water, streets, files}) => {
  /** @type {[string, string, BackdropSheet][]} */
  const sheets = [];
  if (water) sheets.push(['Water', 'Water', new BackdropSheet(water)]);
  if (streets) sheets.push(['Streets', 'Streets', new BackdropSheet(streets)]);
  files.forEach(
      (file, i) => sheets.push([`Backdrop ${i + 1}`, file.name, new BackdropSheet(file, i)]));
  return sheets.filter((sheet) => sheet[2].vertices > 0);
};

/** @type {(backdrop: Backdrop) => string} What had to go, as a sentence; or nothing. */
const backdropNote = ({water, streets, files}) => {
  /** @type {(sheet: Sheet|undefined, name: string, minor: string) => string[]} */
  const say = (sheet, name, minor) => !sheet || !sheet.reduced ?
      [] :
      [sheet.omitted.length > 0 ? `${name} (without ${minor})` : name];
  const names = [
    ...say(streets, 'the streets', 'minor ones'), ...say(water, 'the water', 'streams'),
    ...files.flatMap((file) => say(file, file.name, ''))
  ];
  return names.length === 0 ?
      '' :
      `To keep this file small, the map has less detail and less of the surroundings for ${
          names.join(', ')}.`;
};
