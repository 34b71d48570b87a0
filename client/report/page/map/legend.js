
// The legend of the map, whose entries also switch its layers.

/**
 * @typedef {object} MapLayer
 * @property {string} name
 * @property {string} title
 * @property {(pen: Pen) => void} sample Draws its symbol about the origin.
 * @property {'service'|'gains'} [only] The one view that has it.
 * @property {boolean} [off]
 */

/** @type {(limit: number, unit: string) => string} As it was given, without further zeros. */
const limitText = (limit, unit) =>
    `${figure(limit, 6)} ${limit === 1 && unit === 'minutes' ? 'minute' : unit}`.trim();

/** @type {(parent: Element, sample: (pen: Pen) => void) => void} */
const appendSymbol = (parent, sample) => {
  const canvas = /** @type {HTMLCanvasElement} */ (append(parent, 'canvas', '', 'map-symbol'));
  canvas.setAttribute('aria-hidden', 'true');
  const view = Object.assign(new MapView(), {width: 22, height: 16, ratio: 3});
  const pen = view.pen(canvas);
  pen.translate(11, 8);
  sample(pen);
};

/** @type {(plan: Plan) => string} */
const missedTitle = (plan) => {
  const unserved = plan.steps.some((step) => step.owners.includes(-1));
  const limit = Math.min(
      plan.reach ? plan.reach.radius : Infinity,
      plan.standard === undefined ? Infinity : plan.standard);
  if (limit === Infinity) return plan.radii ? 'Outliers' : 'Not served';
  return `Missed: beyond ${limitText(limit, plan.unit)}${
      unserved && !plan.reach ? ', or not served' : ''}`;
};

/** @type {(plan: Plan) => MapLayer[]} Those that this plan has, without the backdrop. */
const planLayers = (plan) => {
  const {groups, reach, steps} = plan;
  const [first, second] = PALETTE;
  /** @type {(MapLayer|false)[]} */
  const layers = [
    {
      name: 'Facilities',
      title: groups ? 'Centre of a group' : 'Facility',
      sample: (pen) => markDisc(pen, 0, 0, 6, GREY)
    },
    {
      name: 'Demand',
      title: groups ? 'Member, in its group’s colour' : 'Demand, in its facility’s colour',
      only: 'service',
      sample: (pen) => [first, second].forEach(
          (colour, i) => markDisc(pen, 9 * i - 5, 0, 2 + i, colour, colour))
    },
    steps.some((step) => Object.keys(step.shared).length > 0) && {
      name: 'Split',
      title: 'Demand that is split',
      only: 'service',
      sample: (pen) => markSplit(pen, 0, 0, [[first, 2], [second, 1]])
    },
    steps.some((step) => step.owners.some((_, j) => isMissed(plan, step, j))) && {
      name: 'Outliers',
      title: missedTitle(plan),
      only: 'service',
      sample: (pen) => markCross(pen, 0, 0, 3.5)
    },
    steps.some(
        (step) => step.facilities.some(({from, dot}) => plan.moves && from >= 0 && from !== dot)) &&
        {
          name: 'Moves',
          title: 'Move',
          only: 'service',
          sample: (pen) => markMove(pen, [-7, 10], [0, 0], 0)
        },
    plan.map !== 'none' && {
      name: 'Radii',
      title: reach && reach.round ? `Reach of ${limitText(reach.radius, plan.unit)}` :
                                    `Circle to the farthest ${groups ? 'member' : 'client'}`,
      only: 'service',
      off: !plan.radii && !(reach && reach.round),
      sample: (pen) => markRadius(pen, 0, 0, 7, first, true)
    },
    {
      name: 'Lines',
      title: `Line to the ${groups ? 'centre' : 'facility'}` +
          (steps.some((step) => step.owners.length > MOST_CLIENT_LINES) ? ' (a sample)' : ''),
      only: 'service',
      off: true,
      sample: (pen) =>
          Object.assign(pen, {strokeStyle: first}).stroke(new Path2D('M9 -6L-9 2L10 0M-9 2L7 6'))
    },
    !groups && {
      name: 'Candidate sites',
      title: 'Candidate site',
      off: true,
      sample: (pen) => markSite(pen, 0, 0)
    },
  ];
  return /** @type {MapLayer[]} */ (layers.filter(Boolean));
};

/** @type {(layers: MapLayer[], changed: () => void) => void} */
const fillMapLegend = (layers, changed) => {
  byId('layers').textContent = '';
  for (const layer of layers) {
    const label = append(byId('layers'), 'label', '', layer.off ? 'map-off' : '');
    const box = /** @type {HTMLInputElement} */ (append(label, 'input'));
    Object.assign(box, {type: 'checkbox', name: layer.name, checked: !layer.off});
    appendSymbol(label, layer.sample);
    label.append(layer.title);
    box.onchange = () => {
      label.classList.toggle('map-off', layer.off = !box.checked);
      changed();
    };
  }
};

/** @type {(gains: Gains|null) => void} */
const fillGainsKey = (gains) => {
  const key = byId('map-key');
  key.textContent = '';
  key.hidden = !gains;
  if (!gains) return;
  gains.key().forEach((text, grade) => {
    const entry = append(key, 'span');
    appendSymbol(entry, (pen) => markGain(pen, 0, 0, 5.5, grade));
    entry.append(text);
  });
};
