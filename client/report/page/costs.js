// What the plan costs, what is proven of that, and how the work is shared.

const COST_PARTS = ['service', 'movement', 'opening', 'switching', 'unserved'];
const COVERAGE_PARTS = ['all busy', 'movement', 'opening', 'switching', 'out of reach'];

/** @type {(samples: Sample[]) => Series[]} */
const costAndBound = (samples) =>
    [{name: 'cost', colour: PALETTE[0], values: samples.map((sample) => sample[1])},
     {
       name: 'lower bound',
       colour: PALETTE[10],
       dash: '7 3',
       values: samples.map((sample) => sample[2])
     },
];

/** @type {(story: Story, plan: Plan) => void} */
const showCosts = ({problem, among, run}, plan) => {
  byId('costs-card').hidden = false;
  const list = byId('costs');
  addFigure(list, 'Cost', figure(plan.cost, 7));
  addFigure(list, 'Lower bound', figure(plan.bound, 7));
  const {reach} = plan;
  const coverage = problem === 'dynamic_coverage';
  const gap = reach && coverage ?
      `${figure(100 * (plan.cost - plan.bound) / (reach.demand || 1), 3)}% of the demand` :
      `${figure(100 * plan.gap, 3)}%`;
  addFigure(list, `Proven gap, among ${among}`, plan.optimal ? 'none: optimal' : gap);
  plan.costs.forEach(
      (cost, part) => cost > 0 && cost < plan.cost &&
          addFigure(list, `Of which ${(coverage ? COVERAGE_PARTS : COST_PARTS)[part]}`,
                    figure(cost, 5)));
  const outliers = plan.groups || !(plan.radii || reach) ?
      0 :
      sum(plan.steps.map((step) => step.owners.filter((f) => f < 0).length));
  if (outliers > 0) addFigure(list, reach ? 'Clients out of reach' : 'Outliers', figure(outliers));
  addFigure(list, `Solver ${plan.solver}`, `${figure(run[run.length - 1][0], 2)} s`);

  // The first plan and bound may be so far off that the rest would be one line.
  const high = Math.min(largest(run.map((sample) => sample[1])), 1.5 * plan.cost);
  const low = Math.max(run[0][2], Math.min(0.6 * plan.cost, plan.bound));
  addChart({
    id: 'run-chart',
    parent: 'proof',
    title: 'Cost against the bound, over the run',
    kind: 'stairs',
    xs: run.map((sample) => sample[0]),
    label: (i) => `${figure(run[i][0], 2)} s`,
    across: 'Time of the search (s)',
    up: 'Cost',
    series: costAndBound(run),
    range: closeRange([low, high]),
  });
};

/** @type {(story: Story, plan: Plan, choose: (t: number) => void) => (t: number) => void} */
const addCostChart = ({problem}, plan, choose) => addChart({
  id: 'cost-chart',
  parent: 'proof',
  title: 'Cost by step',
  kind: 'bars',
  label: (t) => stepName(plan, t),
  across: timeTitle([plan.steps[0].label]),
  up: 'Cost',
  choose,
  series:
      (problem === 'dynamic_coverage' ? COVERAGE_PARTS : COST_PARTS)
          .map((name, part) => ({
                 name,
                 colour: PALETTE[part],
                 values: plan.steps.map((step) => step.costs[part])
               }))
          .filter((_, part) => plan.costs[part] > 0 || (part === 0 && largest(plan.costs) === 0)),
});

/** @type {(story: Story, plan: Plan, colours: string[]) => void} */
const addFacilityChart = ({problem}, plan, colours) => {
  const {facilities} = plan.steps[0];
  const key = plan.radii ? 'radius' : problem === 'min_load' ? 'load' : 'demand';
  const name = key === 'load' ? 'total distance' : key;
  const values = facilities.map((one) => one[key]);
  if (values.length === 0) return;
  addChart({
    id: 'facility-chart',
    parent: 'side',
    title: `The ${name} of each facility`,
    kind: 'bars',
    label: (f) => facilities[f].name,
    across: 'Facility',
    up: titled(capital(name), key === 'demand' ? '' : plan.unit),
    series: [{name, colour: PALETTE[0], values}],
    colours,
    first: values.indexOf(largest(values)),
  });
};

/**
 * Of each facility, or with several steps of the fullest in each.
 * @type {(plan: Plan, colours: string[], choose: (t: number) => void) => (t: number) => void}
 */
const addLimitChart = (plan, colours, choose) => {
  /** @type {(one: Facility) => number} */
  const fullness = (one) => (plan.limits && plan.limits.most ? percentUsed(one) : one.size) || 0;
  /** @type {(step: Step) => Facility} */
  const fullest = ({facilities}) =>
      facilities.reduce((best, one) => fullness(one) > fullness(best) ? one : best);
  const single = plan.steps.length === 1;
  const shown = single ? plan.steps[0].facilities : plan.steps.map(fullest);
  if (shown.length === 0) return () => {};
  return addChart({
    id: single ? 'facility-chart' : 'limit-chart',
    parent: 'side',
    title: single ? 'Each facility against its limits' : 'The fullest facility of each step',
    kind: 'bars',
    label: (i) => single ? shown[i].name : stepName(plan, i),
    across: single ? 'Facility' : timeTitle([plan.steps[0].label]),
    up: 'Size',
    series: [{name: 'size', colour: PALETTE[0], values: shown.map((one) => one.size || 0)}],
    marks: [
      {name: 'minimum', colour: GREY, dash: '2 2', values: shown.map((one) => one.least || NaN)},
      {name: 'capacity', colour: INK, values: shown.map((one) => Number(one.most))}
    ],
    ...single ? {colours} : {choose},
  });
};
