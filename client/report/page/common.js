'use strict';

// The page's data, and what all of its parts use. Users' text only ever goes in as textContent.

/**
 * @typedef {{name: string, site: number, place: string, dot: number, from: number, demand: number,
 *     load: number, radius: number, moved: number, size?: number, least?: number, most?: number}}
 *     Facility Its `dot` is -1 if it is off duty, and `from` if it made no move. The last three are
 *     those of one that works under limits, but for a capacity that is infinite.
 *
 * @typedef {object} Step
 * @property {string} label
 * @property {number[]} costs Service, movement, opening, switching and unserved.
 * @property {number[]} dots By client: an index into the plan's x and y.
 * @property {number[]} demands By client, or empty for 1 each.
 * @property {number[]} owners By client: its facility, or -1 for an outlier or an absent member.
 * @property {Record<string, [number, number][]>} shared By client whose demand is split: each
 *     facility, or -1 for none, and the demand that it serves.
 * @property {number[]} distances By client: to its facility, or to the nearest if it has none.
 *     Infinite without a way, and not a number for an absent member. They have three digits.
 * @property {Facility[]} facilities
 *
 * @typedef {object} Rival Another way to serve the same clients.
 * @property {'today'|'never moving'} name
 * @property {{distances: number[], dots: number[]}[]} steps The distances as in a Step, and the
 *     dots at which its facilities stand.
 *
 * @typedef {{place: string, position: string, facility: number, steps: number[], demand: number,
 *     load: number, radius: number, size?: number, least?: number, most?: number}} Site
 *     A chosen one, over the steps in which it is staffed. Its size is the largest.
 * @typedef {{step: number, facility: number, was: number, from?: string, to?: string,
 *     distance: number}} Move A row of moves.csv.
 * @typedef {{name: string, position: string, step: number, demand: number, facility: number,
 *     distance: number, today?: number}} Client
 *
 * @typedef {object} Plan
 * @property {number} cost
 * @property {number} bound
 * @property {number} gap
 * @property {boolean} optimal
 * @property {number[]} costs
 * @property {string} solver
 * @property {string} unit Of distances.
 * @property {string} credit Whom the streets must be credited to, or nothing.
 * @property {Record<string, {x: number[], y: number[]}>} routes By the two dots at its ends, with a
 *     space between: the course of a move along streets.
 * @property {'earth'|'plane'|'features'|'sketch'|'none'} map
 * @property {boolean} groups Whether client j is the same member in every step.
 * @property {boolean} radii Whether the cost is made of radii.
 * @property {boolean} moves Whether facility f is the same one in every step.
 * @property {{radius: number, round: boolean, demand: number}} [reach] If the problem has a radius:
 *     whether that is a circle on the map, and all demand.
 * @property {{most: boolean, least: boolean, unit: string}} [limits] If the problem has any:
 * whether there are capacities and minimums, and their unit unless it is that of the rows.
 * @property {number} grain How finely the positions are given.
 * @property {(number|null)[]} x
 * @property {(number|null)[]} y
 * @property {string[]} names By dot, or for groups by member. Those of many clients are empty.
 * @property {number[]} initial The dots at which the facilities start.
 * @property {number[]} sites The dots of the candidate sites.
 * @property {Site[]} chosen
 * @property {{count: number, first: Move[]}} orders
 * @property {Client[]} worst The farthest from their facility.
 * @property {Step[]} steps
 * @property {number} [standard] The distance within which demand counts as well served.
 * @property {Rival[]} rivals Today comes first.
 * @property {Backdrop} backdrop
 *
 * @typedef {[number, number, number, number]} Sample As in story.h.
 *
 * @typedef {{name: string, kind: 'distance'|'share'|'moved'|'count', values: number[],
 *     comparable: boolean[]}} Answer By
 * side.
 *
 * @typedef {object} Side The plan, or one of its rivals.
 * @property {string} name
 * @property {number[]} quantiles The distances within which 1, 2 and so on thousandths of the
 *     demand lie. Empty if the problem has no distances.
 * @property {number[]} means These three are by step, and not a number where it has no demand.
 * @property {number[]} farthest
 * @property {number[]} shares Of the demand that is reached, or else is within the standard.
 *
 * @typedef {{unit: string, standard?: number, demand: number, steps: string[], answers: Answer[],
 *     sides: Side[]}} Figures
 *
 * @typedef {{weight: number, moved: number, result: number, days: number[], chosen: boolean}} Trial
 *     As in story.h.
 *
 * @typedef {{file: string, problem: string, among: string, unit: string, verdict: string[], claims:
 * string[], remarks: string[], facts: string[], warnings: string[], run: Sample[], trials: Trial[],
 *     figures?: Figures, plan?: Plan, sweep?: Sample[]}} Story A replay has figures but no plan.
 */

const INK = '#1c2430';
const GREY = '#566173';
// Any two stay apart without any one kind of cone. The most different come first.
const PALETTE = [
  '#0072b2',
  '#e69f00',
  '#009e73',
  '#664400',
  '#bbcc77',
  '#eeaaff',
  '#880077',
  '#44ddbb',
  '#880033',
  '#9988ff',
  '#cc6622',
  '#997799',
];

/** @type {(id: string) => HTMLElement} */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @type {(parent: Element, tag: string, text?: string, className?: string) => HTMLElement} */
const append = (parent, tag, text = '', className = '') => {
  const child = parent.appendChild(document.createElement(tag));
  child.textContent = text;
  child.className = className;
  return child;
};

/** @type {(parent: Element, tag: string, attributes: Record<string, string|number>) => Element} */
const appendShape = (parent, tag, attributes) => {
  const shape = parent.appendChild(document.createElementNS('http://www.w3.org/2000/svg', tag));
  for (const [name, value] of Object.entries(attributes)) shape.setAttribute(name, String(value));
  return shape;
};

/** @type {(parent: Element, colour: string) => void} */
const prependSwatch = (parent, colour) => {
  const swatch = append(parent, 'span', '', 'swatch');
  swatch.style.background = colour;
  parent.prepend(swatch);
};

/** @type {(value: number, digits?: number) => string} */
const figure = (value, digits = 4) => value.toLocaleString(
    'en-US',
    Math.abs(value) >= 10 ** digits ? {maximumFractionDigits: 0} :
                                      {maximumSignificantDigits: digits});

/** @type {(distance: number, unit: string) => string} */
const distanceText = (distance, unit) => {
  if (!isFinite(distance)) return isNaN(distance) ? '–' : 'no way';
  const digits = {minimumSignificantDigits: 3, maximumSignificantDigits: 3};
  const number = distance === 0 || distance >= 100 ? figure(distance, 3) :
                                                     distance.toLocaleString('en-US', digits);
  return `${number} ${unit}`.trim();
};

/**
 * For the head of a column or an axis.
 * @type {(name: string, unit: string) => string}
 */
const titled = (name, unit) => unit ? `${name} (${unit})` : name;

/** @type {(text: string) => string} */
const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/**
 * In percent, to two decimals. A share is rounded down and its bound up, so that both hold.
 * @type {(share: number) => number}
 */
const percentDown = (share) => Math.floor((share + 1e-11) * 1e4) / 100;

/** @type {(share: number) => number} */
const percentUp = (share) => Math.max(0, Math.ceil((share - 1e-11) * 1e4)) / 100;

/** @type {(values: number[]) => number} */
const largest = (values) => values.reduce((a, b) => Math.max(a, b), 0);

/** @type {(values: number[]) => number} */
const sum = (values) => values.reduce((a, b) => a + b, 0);

/**
 * The greatest of 1, 2 and 5 times a power of ten that is at most `value`.
 * @type {(value: number) => number}
 */
const roundDown = (value) => {
  const power = 10 ** Math.floor(Math.log10(value));
  return power * (value >= 5 * power ? 5 : value >= 2 * power ? 2 : 1);
};

/**
 * Not a number where there is none.
 * @type {(one: Facility|Site) => number}
 */
const percentUsed = (one) => Math.floor(1e3 * (Number(one.size) / Number(one.most) + 1e-9)) / 10;

/** @type {(plan: Plan, t: number) => string} */
const stepName = (plan, t) => plan.steps[t].label || `Step ${t + 1}`;

/**
 * By step and facility. A group keeps its colour for as long as its centre stays, and hands it on
 * to the centre that takes over most of its members.
 * @type {(plan: Plan) => string[][]}
 */
const chooseColours = (plan) => {
  /** @type {number[][]} */
  const all = [];
  /** @type {Map<number, number>} By member: its last colour. */
  const worn = new Map();
  for (const step of plan.steps) {
    const chosen = step.facilities.map((_, f) => plan.groups ? -1 : f % PALETTE.length);
    all.push(chosen);
    if (!plan.groups) continue;
    const votes = chosen.map(() => PALETTE.map(() => 0));
    step.owners.forEach((f, j) => {
      if (f >= 0 && worn.has(j)) votes[f][Number(worn.get(j))] += 1;
    });
    const uses = PALETTE.map(() => 0);
    const order = chosen.map((_, f) => f).sort((f, g) => largest(votes[g]) - largest(votes[f]));
    for (const f of order) {
      const fewest = Math.min(...uses);
      const merits = votes[f].map((count, colour) => uses[colour] > fewest ? -1 : count);
      uses[chosen[f] = merits.indexOf(largest(merits))] += 1;
    }
    step.owners.forEach((f, j) => f >= 0 && worn.set(j, chosen[f]));
  }
  return all.map((chosen) => chosen.map((colour) => PALETTE[colour]));
};

/**
 * Clears the canvas at the screen's resolution, for drawing in CSS pixels.
 * @type {(canvas: HTMLCanvasElement) => CanvasRenderingContext2D}
 */
const freshPen = (canvas) => {
  const ratio = Math.min(window.devicePixelRatio, 2);
  canvas.width = canvas.clientWidth * ratio;
  canvas.height = canvas.clientHeight * ratio;
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext('2d'));
  pen.scale(ratio, ratio);
  pen.font = '11px system-ui, sans-serif';
  return pen;
};
