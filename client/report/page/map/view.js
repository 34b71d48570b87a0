
// Which part of the plan the map shows, and at what size.

/** @typedef {{x: Float64Array, y: Float64Array}} Spots Not a number where nothing is known. */
/** @typedef {CanvasRenderingContext2D} Pen */

/**
 * West, east, south and north, but for this share of the spots on each side.
 * @type {(spots: Spots, trim: number) => number[]}
 */
const boxAround = ({x, y}, trim) => [x, y].flatMap((values) => {
  const stride = trim > 0 ? Math.ceil(values.length / 50000) : 1;
  const known = values.filter((value, i) => i % stride === 0 && isFinite(value)).sort();
  const cut = Math.floor(trim * known.length);
  return known.length > 0 ? [known[cut], known[known.length - 1 - cut]] : [0, 0];
});

/**
 * Takes in the spots that are no farther outside than this share of its size.
 * @type {(box: number[], spots: Spots, share: number) => number[]}
 */
const widenedBox = (box, {x, y}, share) => {
  const near = share * Math.max(box[1] - box[0], box[3] - box[2]);
  let [west, east, south, north] = box;
  for (let i = 0; i < x.length; ++i) {
    if (!(Math.max(box[0] - x[i], x[i] - box[1], box[2] - y[i], y[i] - box[3]) < near)) continue;
    west = Math.min(west, x[i]);
    east = Math.max(east, x[i]);
    south = Math.min(south, y[i]);
    north = Math.max(north, y[i]);
  }
  return [west, east, south, north];
};

class MapView {
  constructor() {
    // The middle, and the pixels to a unit of the plan.
    this.x = this.y = 0;
    this.scale = 1;
    this.width = this.height = this.ratio = 1;
    this.box = [0, 0, 0, 0];
    this.moved = false;  // Whether the reader has left the box.
  }

  /** @type {(x: number) => number} */
  left(x) {
    return this.width / 2 + (x - this.x) * this.scale;
  }

  /** @type {(y: number) => number} */
  top(y) {
    return this.height / 2 - (y - this.y) * this.scale;
  }

  /** @type {(left: number, top: number, margin?: number) => boolean} */
  shows(left, top, margin = 9) {
    return left > -margin && left < this.width + margin && top > -margin &&
        top < this.height + margin;
  }

  /** @type {(spots: Spots) => Spots} */
  onScreen({x, y}) {
    const spots = {x: new Float64Array(x.length), y: new Float64Array(x.length)};
    for (let i = 0; i < x.length; ++i) {
      spots.x[i] = this.left(x[i]);
      spots.y[i] = this.top(y[i]);
    }
    return spots;
  }

  /** The scale at which the box fills the map. */
  get fitting() {
    const [west, east, south, north] = this.box;
    const scale = Math.min((this.width - 56) / (east - west), (this.height - 56) / (north - south));
    return scale > 0 && scale < Infinity ? scale : 50;
  }

  /** @type {(box: number[]) => void} West, east, south and north. */
  fit(box) {
    this.box = box;
    this.x = (box[0] + box[1]) / 2;
    this.y = (box[2] + box[3]) / 2;
    this.scale = this.fitting;
    this.moved = false;
  }

  /** @type {(width: number, height: number, ratio: number) => void} */
  resize(width, height, ratio) {
    const before = this.fitting;
    Object.assign(this, {width, height, ratio});
    this.scale *= this.fitting / before;
  }

  /** @type {(right: number, down: number) => void} */
  pan(right, down) {
    this.x += right / this.scale;
    this.y -= down / this.scale;
    this.moved = true;
  }

  /** @type {(factor: number, left?: number, top?: number) => void} About that pixel. */
  zoom(factor, left = this.width / 2, top = this.height / 2) {
    const [right, down] = [left - this.width / 2, top - this.height / 2];
    this.pan(right, down);
    this.scale = Math.max(this.fitting / 1e3, Math.min(this.fitting * 1e6, this.scale * factor));
    this.pan(-right, -down);
  }

  /** @type {(canvas: HTMLCanvasElement) => Pen} Clears it, for drawing in the view's pixels. */
  pen(canvas) {
    canvas.width = Math.round(this.width * this.ratio);
    canvas.height = Math.round(this.height * this.ratio);
    const pen = /** @type {Pen} */ (canvas.getContext('2d'));
    pen.scale(this.ratio, this.ratio);
    pen.lineJoin = 'round';
    return pen;
  }
}

/**
 * The index with the least `square` of a distance, or -1 if none is `within`.
 * @type {(count: number, square: (i: number) => number, within: number) => number}
 */
const nearestPixel = (count, square, within) => {
  let [best, least] = [-1, within ** 2];
  for (let i = 0; i < count; ++i) {
    if (square(i) < least) [best, least] = [i, square(i)];
  }
  return best;
};
