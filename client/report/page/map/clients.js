
// The demand on the map: its dots, its lines to the facilities, and what is missed.

const MOST_ROUND_DOTS = 15000;
const MOST_CLIENT_LINES = 5000;
const FADED_DOT = '#c3c8d0';

/** @type {(plan: Plan, step: Step, j: number) => boolean} */
const isMissed = (plan, step, j) => step.owners[j] < 0 ?
    !plan.groups :
    plan.standard !== undefined && step.distances[j] > plan.standard;

/** @type {(step: Step, j: number, f: number) => boolean} */
const isServedBy = (step, j, f) =>
    step.owners[j] === f || (j in step.shared && step.shared[j].some((part) => part[0] === f));

/** @type {(scene: Scene, counts: (j: number) => boolean) => number[]} */
const clientsInView = ({view, clients: {x, y}}, counts) => {
  const found = [];
  for (let j = 0; j < x.length; ++j) {
    if (view.shows(x[j], y[j]) && counts(j)) found.push(j);
  }
  return found;
};

/**
 * Sets the pixels itself, which for a crowd is many times quicker than the canvas.
 * @type {(scene: Scene, crowd: number[], colour: (j: number) => string,
 *     radius: (j: number) => number) => void}
 */
const rasteriseDots = ({pen, view, clients: {x, y}}, crowd, colour, radius) => {
  const {width, height} = pen.canvas;
  const image = new ImageData(width, height);
  const {data} = image;
  const channels = new Map([...PALETTE, FADED_DOT].map((one) => [one, channelsOf(one)]));
  for (const j of crowd) {
    const rgb = /** @type {number[]} */ (channels.get(colour(j)));
    const side = Math.ceil(2 * radius(j) * view.ratio - 0.1);
    const left = Math.round(x[j] * view.ratio - side / 2);
    const top = Math.round(y[j] * view.ratio - side / 2);
    for (let row = Math.max(top, 0); row < Math.min(top + side, height); ++row) {
      for (let column = Math.max(left, 0); column < Math.min(left + side, width); ++column) {
        const at = 4 * (row * width + column);
        data[at] = rgb[0];
        data[at + 1] = rgb[1];
        data[at + 2] = rgb[2];
        data[at + 3] += 0.75 * (255 - data[at + 3]);
      }
    }
  }
  const sheet = Object.assign(document.createElement('canvas'), {width, height});
  /** @type {Pen} */ (sheet.getContext('2d')).putImageData(image, 0, 0);
  pen.drawImage(sheet, 0, 0, view.width, view.height);
};

/** @type {(scene: Scene, mostDemand: number, butMissed: boolean) => void} */
const drawDemand = (scene, mostDemand, butMissed) => {
  const {pen, view, plan, step, colours, selected, clients: {x, y}} = scene;
  const {owners, demands} = step;
  const crowd =
      clientsInView(scene, (j) => owners[j] >= 0 && !(butMissed && isMissed(plan, step, j)));
  const base =
      Math.max(0.8, Math.min(3.5, 0.16 * Math.sqrt(view.width * view.height / (crowd.length + 1))));
  const growth = demands.length > 0 && mostDemand > 1 ? 1.5 / Math.sqrt(mostDemand) : 0;
  /** @type {(j: number) => number} */
  const radius = (j) => growth > 0 ? base * (0.7 + growth * Math.sqrt(demands[j])) : base;
  /** @type {(j: number) => string} */
  const colour = (j) => selected < 0 ? colours[owners[j]] :
      isServedBy(step, j, selected)  ? colours[selected] :
                                       FADED_DOT;
  if (crowd.length > MOST_ROUND_DOTS) return rasteriseDots(scene, crowd, colour, radius);
  // The rim keeps light colours apart from the ground.
  Object.assign(pen, {globalAlpha: 0.8, strokeStyle: INK + '55', lineWidth: 0.6});
  for (const j of crowd) {
    pen.fillStyle = colour(j);
    traceDisc(pen, x[j], y[j], radius(j));
    pen.fill();
    if (radius(j) > 1.3 && colour(j) !== FADED_DOT) pen.stroke();
  }
  pen.globalAlpha = 1;
};

/**
 * Of all clients, or `only` those of one facility. Of very many it draws an even sample.
 * @type {(scene: Scene, only: number) => void}
 */
const drawClientLines = (scene, only) => {
  const {pen, step, colours, hubs, clients: {x, y}} = scene;
  const crowd =
      clientsInView(scene, (j) => only < 0 ? step.owners[j] >= 0 : isServedBy(step, j, only));
  const stride = Math.ceil(crowd.length / MOST_CLIENT_LINES);
  const few = crowd.length < 400;
  Object.assign(
      pen,
      {globalAlpha: few        ? 0.7 :
           crowd.length < 2000 ? 0.4 :
                                 0.22,
       lineWidth: few ? 1 : 0.6});
  for (let i = 0; i < crowd.length; i += stride) {
    const j = crowd[i];
    for (const [f] of step.shared[j] || [[step.owners[j]]]) {
      if (f < 0 || (only >= 0 && f !== only)) continue;
      pen.strokeStyle = colours[f];
      pen.beginPath();
      pen.moveTo(x[j], y[j]);
      pen.lineTo(hubs.x[f], hubs.y[f]);
      pen.stroke();
    }
  }
  pen.globalAlpha = 1;
};

/** @type {(pen: Pen, x: number, y: number, parts: [string, number][]) => void} */
const markSplit = (pen, x, y, parts) => {
  const whole = sum(parts.map((part) => part[1]));
  let angle = 0;
  pen.lineWidth = 2.5;
  for (const [colour, demand] of parts) {
    pen.strokeStyle = colour;
    pen.beginPath();
    pen.arc(x, y, 6, angle, angle += 2 * Math.PI * demand / whole);
    pen.stroke();
  }
};

/** @type {(scene: Scene) => void} A ring in the colours of the facilities that share a client. */
const drawSplits = ({pen, step, colours, clients: {x, y}}) => {
  for (const [j, parts] of Object.entries(step.shared))
    markSplit(pen, x[+j], y[+j], parts.map(([f, demand]) => [colours[f] || MISSED_INK, demand]));
};

/** @type {(scene: Scene) => void} */
const drawMissed = (scene) => {
  const {pen, plan, step, selected, clients: {x, y}} = scene;
  // Crosses that would lie on each other are drawn once, and many large ones would hide the plan.
  const cells = new Set();
  const missed = clientsInView(scene, (j) => {
    if (!isMissed(plan, step, j)) return false;
    return cells.size < cells.add(Math.round(x[j] / 3) * 8192 + Math.round(y[j] / 3)).size;
  });
  const size = missed.length > 1500 ? 1.6 : missed.length > 200 ? 2.3 : 3.5;
  for (const j of missed) {
    pen.globalAlpha = selected < 0 || step.owners[j] === selected ? 1 : 0.25;
    markCross(pen, x[j], y[j], size);
  }
  pen.globalAlpha = 1;
};
