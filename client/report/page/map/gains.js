
// Who gains and who loses against a rival plan. A change is our distance less the rival's.

// From much nearer to much farther.
const GAIN_COLOURS = ['#14529e', '#79b0dc', '#c4c6c9', '#f6b05a', '#bd4f00'];
const MOST_GAIN_MARKS = 2500;

/** @typedef {{x: number, y: number, demand: number, total: number}} GainMark */

/** @type {(pen: Pen, x: number, y: number, radius: number, grade: number) => void} */
const markGain = (pen, x, y, radius, grade) => {
  pen.fillStyle = GAIN_COLOURS[grade];
  // A loss is a diamond, which also shows without colour.
  if (grade > 2) {
    pen.beginPath();
    for (const [right, down] of [[1, 0], [0, 1], [-1, 0], [0, -1]])
      pen.lineTo(x + 1.25 * radius * right, y + 1.25 * radius * down);
    pen.closePath();
  } else {
    traceDisc(pen, x, y, radius);
  }
  pen.fill();
  Object.assign(pen, {strokeStyle: '#fffb', lineWidth: 0.6});
  if (radius > 2.5) pen.stroke();
};

class Gains {
  /**
   * @param {Plan} plan
   * @param {Rival} rival
   */
  constructor(plan, rival) {
    this.plan = plan;
    this.rival = rival;
    // The grades are the same for all steps, so that those can be compared.
    /** @type {number[]} */
    const sizes = [];
    const stride = Math.ceil(sum(plan.steps.map((step) => step.dots.length)) / 20000);
    let count = 0;
    this.visit(-1, (change) => {
      if (count++ % stride === 0 && change !== 0 && isFinite(change)) sizes.push(Math.abs(change));
    });
    this.much = roundDown(Float64Array.from(sizes).sort()[Math.floor(0.7 * sizes.length)] || 1);
    this.little = roundDown(this.much / 3.9);
    this.t = NaN;
    // By dot: its demand, and that times its change. Then the demand by grade.
    this.demands = new Float64Array(plan.x.length);
    this.totals = new Float64Array(plan.x.length);
    this.graded = [0];
    /** @type {GainMark[]} As they were last drawn. */
    this.marks = [];
  }

  /**
   * Each client of a step, or of all for -1. A change is infinite if only one plan has a way.
   * @type {(only: number, take: (change: number, demand: number, dot: number) => void) => void}
   */
  visit(only, take) {
    this.plan.steps.forEach(({distances, demands, dots}, t) => {
      if (only >= 0 && t !== only) return;
      const theirs = this.rival.steps[t].distances;
      for (let j = 0; j < dots.length; ++j) {
        const change = distances[j] === theirs[j] ? 0 : distances[j] - theirs[j];
        if (!isNaN(change)) take(change, demands.length > 0 ? demands[j] : 1, dots[j]);
      }
    });
  }

  /** @type {(change: number) => number} */
  grade(change) {
    // Differences of decimals are not exact.
    const size = Math.abs(change) * (1 + 1e-4);
    return 2 + Math.sign(change) * (size >= this.much ? 2 : size >= this.little ? 1 : 0);
  }

  /** @type {(t: number) => void} A step, or -1 for all together. */
  choose(t) {
    if (t === this.t) return;
    this.demands.fill(0);
    this.totals.fill(0);
    this.graded = GAIN_COLOURS.map(() => 0);
    this.visit(this.t = t, (change, demand, dot) => {
      this.demands[dot] += demand;
      if (demand > 0) this.totals[dot] += demand * change;
      this.graded[this.grade(change)] += demand;
    });
  }

  /** @type {(view: MapView, dots: Spots) => void} Marks that would crowd are binned on a grid. */
  gather(view, {x, y}) {
    const shown = [];
    for (let dot = 0; dot < x.length; ++dot) {
      if (this.demands[dot] > 0 && view.shows(view.left(x[dot]), view.top(y[dot]))) shown.push(dot);
    }
    const cell = shown.length > MOST_GAIN_MARKS ? 8 / view.scale : 0;
    /** @type {Map<number, GainMark>} */
    const marks = new Map();
    const [west, south] = [Math.round(view.x / cell), Math.round(view.y / cell)];
    for (const dot of shown) {
      const column = Math.round(x[dot] / cell);
      const row = Math.round(y[dot] / cell);
      const key = cell > 0 ? (column - west) * 4096 + row - south : dot;
      let mark = marks.get(key);
      if (!mark) {
        const at = cell > 0 ? [column * cell, row * cell] : [x[dot], y[dot]];
        marks.set(key, mark = {x: view.left(at[0]), y: view.top(at[1]), demand: 0, total: 0});
      }
      mark.demand += this.demands[dot];
      mark.total += this.totals[dot];
    }
    // Ways that are gained and ways that are lost cancel.
    this.marks = [...marks.values()].map((mark) => ({...mark, total: mark.total || 0}));
    this.marks.sort((a, b) => Math.abs(a.total / a.demand) - Math.abs(b.total / b.demand));
  }

  /** @type {(scene: Scene, dots: Spots) => void} */
  draw({pen, view}, dots) {
    this.gather(view, dots);
    const demands = Float64Array.from(this.marks, (mark) => mark.demand).sort();
    const large = demands[Math.floor(0.95 * demands.length)];
    const most =
        Math.max(4.2, Math.min(7, 0.2 * Math.sqrt(view.width * view.height / demands.length)));
    for (const {x, y, demand, total} of this.marks) {
      const radius = most * (0.4 + 0.6 * Math.sqrt(Math.min(1, demand / large)));
      markGain(pen, x, y, radius, this.grade(total / demand));
    }
  }

  /** @type {(t: number) => number[]} The dots of the rival's facilities in a step, or in any. */
  stations(t) {
    const steps = t < 0 ? this.rival.steps : [this.rival.steps[t]];
    return [...new Set(steps.flatMap((step) => [...step.dots]))];
  }

  /** @type {() => string[]} By grade: what it means, and its share of the demand. */
  key() {
    const much = limitText(this.much, this.plan.unit);
    const between = `${figure(this.little)} to ${much}`;
    const texts = [
      `${much} or more nearer`, `${between} nearer`,
      `Under ${limitText(this.little, this.plan.unit)} either way`, `${between} farther`,
      `${much} or more farther`
    ];
    const all = sum(this.graded) || 1;
    return texts.map((text, grade) => `${text}: ${figure(100 * this.graded[grade] / all, 2)}%`);
  }

  /** @type {(mark: GainMark) => string} */
  describe({demand, total}) {
    const {name} = this.rival;
    const change = total / demand;
    return `The demand here, ${figure(demand)}, ` +
        (change === 0 ? `is as near as ${name}` :
             change === Infinity ?
                        `includes some that has a way only ${name}` :
             change === -Infinity ?
                        `includes some that has no way ${name}` :
                        `is on average ${distanceText(Math.abs(change), this.plan.unit)} ${
                            change < 0 ? 'nearer' : 'farther'} than ${name}`);
  }
}
