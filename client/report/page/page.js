
// Puts the page together.

const MOST_ROWS = 500;
const COST_PARTS = ['service', 'movement', 'opening', 'switching', 'unserved'];
const COVERAGE_PARTS = ['all busy', 'movement', 'opening', 'switching', 'out of reach'];

/** @type {Record<string, [string, string]>} The title, and what the cost is. */
const PROBLEMS = {
  dynamic_k_median: ['Where the facilities stand', 'the distances of the demand, plus the moves'],
  mobile_facility_location: ['Who goes where', 'the distances of the demand, plus the moves'],
  dynamic_coverage: ['Reaching the most demand', 'the demand that is missed, plus the moves'],
  fewest_sites: ['The fewest sites', 'that of opening the sites'],
  dynamic_k_supplier:
      ['Keeping the farthest client near', 'the largest distance of a served client'],
  lower_bounded_k_supplier:
      ['Sites with a minimum size', 'the largest distance of a served client'],
  lower_bounded_sum_of_radii: ['Sites with a minimum size', 'the sum of the radii'],
  min_load: ['Fair workloads', 'the largest load: demand times distance at one site'],
  dynamic_facility_location: ['Groups and their centres', 'distances, plus opening and switching'],
  dynamic_sum_of_radii: ['Groups and their radii', 'radii, plus opening and switching'],
};

/** @type {(name: string, value: string) => void} */
const addFigure = (name, value) => {
  const pair = append(byId('figures'), 'div');
  append(pair, 'dt', name);
  append(pair, 'dd', value);
};

/**
 * @type {(title: string, heads: string[], rows: (string|number)[][], colours?: string[]) => void}
 */
const fillTable = (title, heads, rows, colours) => {
  byId('table-title').textContent = title;
  const table = byId('table');
  table.textContent = '';
  /** @type {(column: number) => string} */
  const style = (column) => rows.length > 0 && typeof rows[0][column] === 'string' ? 'text' : '';
  const top = append(table, 'tr');
  heads.forEach((head, column) => append(top, 'th', head, style(column)));
  rows.slice(0, MOST_ROWS).forEach((cells, i) => {
    const row = append(table, 'tr');
    cells.forEach(
        (cell, column) => append(
            row, 'td',
            typeof cell === 'string' ? cell :
                isNaN(cell)          ? '' :
                                       figure(cell, 5),
            style(column)));
    if (colours) prependSwatch(row.children[0], colours[i]);
  });
  byId('table-note').textContent = rows.length > MOST_ROWS ?
      `The first ${MOST_ROWS} of ${figure(rows.length)}. The CSV files have them all.` :
      '';
};

/** @type {(plan: Plan) => [string, (one: Facility) => number][]} */
const limitColumns = ({limits}) => {
  /** @type {[string, (one: Facility) => number][]} */
  const columns = [];
  if (!limits) return columns;
  columns.push(['Size', (one) => Number(one.size)]);
  if (limits.least) columns.push(['Minimum', (one) => Number(one.least)]);
  if (limits.most) columns.push(['Capacity', (one) => Number(one.most)], ['Used (%)', percentUsed]);
  return columns;
};

/** @type {(plan: Plan, t: number, colours: string[]) => void} */
const showFacilities = (plan, t, colours) => {
  const unit = plan.unit && ` (${plan.unit})`;
  const moved = plan.moves && (plan.steps.length > 1 || plan.initial.length > 0);
  const limits = limitColumns(plan);
  const heads = [
    ...plan.groups ? ['Centre', 'Members'] : ['Facility', 'Site', 'Demand'],
    ...limits.map(([head]) => head), 'Load', `Mean distance${unit}`,
    `${plan.reach ? 'Farthest' : 'Radius'}${unit}`, ...moved ? [`Moved${unit}`] : []
  ];
  const rows = plan.steps[t].facilities.map(
      (one) =>
          [...plan.groups ? [] : [one.name], one.place, one.demand,
           ...limits.map(([, value]) => value(one)), one.load, one.load / one.demand, one.radius,
           ...moved ? [one.moved] : []]);
  fillTable(
      (plan.groups ? 'Groups' : 'Facilities') +
          (plan.steps.length > 1 ? `: ${stepName(plan, t)}` : ''),
      heads, rows, colours);
};

/** @type {(samples: Sample[]) => Series[]} */
const costAndBound = (samples) =>
    [{name: 'cost', colour: PALETTE[0], values: samples.map((sample) => sample[1])},
     {name: 'lower bound', colour: PALETTE[2], values: samples.map((sample) => sample[2])},
];

/** @type {(plan: Plan, run: Sample[]) => void} */
const addRunChart = (plan, run) => {
  // The first plan and bound may be so far off that the rest would be one line.
  const high = Math.min(largest(run.map((sample) => sample[1])), 1.5 * plan.cost);
  const low = Math.max(run[0][2], Math.min(0.6 * plan.cost, plan.bound));
  const margin = Math.max(0.06 * (high - low), 0.001 * high) || 1;
  addChart({
    id: 'run-chart',
    title: 'Cost against the bound, over the run',
    kind: 'stairs',
    xs: run.map((sample) => sample[0]),
    label: (i) => `${figure(run[i][0], 2)} s`,
    series: costAndBound(run),
    range: [Math.max(0, low - margin), high + margin],
  });
};

/** @type {(plan: Plan, colours: string[]) => void} */
const addFacilityChart = (plan, colours) => {
  const {facilities} = plan.steps[0];
  const name = plan.radii ? 'radius' : plan.reach ? 'demand' : 'load';
  const values = facilities.map((one) => one[name]);
  if (values.length === 0) return;
  addChart({
    id: 'facility-chart',
    title: `The ${name} of each facility`,
    kind: 'bars',
    xs: values,
    label: (f) => `Facility ${facilities[f].name}`,
    series: [{name, colour: PALETTE[0], values}],
    colours,
  })(values.indexOf(largest(values)));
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
    title: single ? 'Each facility against its limits' : 'The fullest facility of each step',
    kind: 'bars',
    xs: shown.map((_, i) => i),
    label: (i) => single ? shown[i].place : stepName(plan, i),
    series: [{name: 'size', colour: PALETTE[0], values: shown.map((one) => one.size || 0)}],
    marks: [
      {name: 'minimum', colour: '#9aa4b2', values: shown.map((one) => one.least || NaN)},
      {name: 'capacity', colour: INK, values: shown.map((one) => Number(one.most))}
    ],
    ...single ? {colours} : {choose},
  });
};

/** @type {(plan: Plan, choose: (t: number) => void) => (t: number) => void} */
const addStepChart = (plan, choose) => addChart({
  id: 'step-chart',
  title: 'Cost by step',
  kind: 'bars',
  xs: plan.steps.map((_, t) => t),
  label: (t) => stepName(plan, t),
  choose,
  series: COST_PARTS
              .map((name, part) => ({
                     name,
                     colour: PALETTE[part],
                     values: plan.steps.map((step) => step.costs[part])
                   }))
              .filter((_, part) => part === 0 || plan.costs[part] > 0),
});

/** @type {(plan: Plan, shares: number[], choose: (t: number) => void) => (t: number) => void} */
const addShareChart = (plan, shares, choose) => addChart({
  id: 'step-chart',
  title: 'Share reached by step (%)',
  kind: 'bars',
  xs: plan.steps.map((_, t) => t),
  label: (t) => stepName(plan, t),
  choose,
  series: [{name: 'reached', colour: PALETTE[2], values: shares.map(percentDown)}],
  range: [0, 100],
});

/** @type {(plan: Plan, run: Sample[]) => void} */
const showPlan = (plan, run) => {
  addFigure('Cost', figure(plan.cost, 7));
  addFigure('Lower bound', figure(plan.bound, 7));
  const {reach} = plan;
  const coverage = story.problem === 'dynamic_coverage';
  const gap = reach && coverage ?
      `${figure(100 * (plan.cost - plan.bound) / (reach.demand || 1), 3)}% of the demand` :
      `${figure(100 * plan.gap, 3)}%`;
  addFigure(`Proven gap, among ${story.among}`, plan.optimal ? 'none: optimal' : gap);
  plan.costs.forEach(
      (cost, part) => cost > 0 && cost < plan.cost &&
          addFigure(`Of which ${(coverage ? COVERAGE_PARTS : COST_PARTS)[part]}`, figure(cost, 5)));
  const outliers = plan.groups || !(plan.radii || reach) ?
      0 :
      sum(plan.steps.map((step) => step.owners.filter((f) => f < 0).length));
  if (outliers > 0) addFigure(reach ? 'Clients out of reach' : 'Outliers', figure(outliers));
  addFigure(`Solver ${plan.solver}`, `${figure(run[run.length - 1][0], 2)} s`);

  const colours = chooseColours(plan);
  /** @type {((t: number) => void)[]} */
  const views = [(t) => showFacilities(plan, t, colours[t])];
  /** @type {(t: number) => void} */
  const show = (t) => views.forEach((view) => view(t));
  views.push(addMap(plan, colours, show).show);
  if (plan.limits) views.push(addLimitChart(plan, colours[0], show));
  if (plan.steps.length === 1) {
    if (!plan.limits) addFacilityChart(plan, colours[0]);
  } else {
    views.push(reach ? addShareChart(plan, reach.shares, show) : addStepChart(plan, show));
  }
  addRunChart(plan, run);
  if (plan.groups) views.push(addTimeline(plan, colours, show));
  show(0);
};

/**
 * `changes` are by k, and the first is not a number.
 * @type {(ks: number[], what: string, series: Series[], verb: string, changes: number[]) => void}
 */
const addSweepCharts = (ks, what, series, verb, changes) => {
  addChart({
    id: 'sweep-chart',
    title: `${what} by the number of facilities`,
    kind: 'lines',
    xs: ks,
    label: (i) => `k = ${ks[i]}`,
    series,
  });
  if (ks.length === 1) return;
  addChart({
    id: 'saving-chart',
    title: `What each further facility ${verb}`,
    kind: 'bars',
    xs: ks.slice(1),
    label: (i) => `k = ${ks[i + 1]}`,
    series: [{name: verb, colour: PALETTE[1], values: changes.slice(1)}],
  });
};

/** @type {(sweep: Sample[]) => void} */
const showSweep = (sweep) => {
  const ks = sweep.map((sample) => sample[0]);
  const savings =
      sweep.map(([k, cost], i) => i === 0 ? NaN : (sweep[i - 1][1] - cost) / (k - ks[i - 1]));
  addSweepCharts(ks, 'Cost', costAndBound(sweep), 'saves', savings);
  fillTable(
      'The sweep', ['k', 'Cost', 'Lower bound', 'Gap (%)', 'Saved per further facility'],
      sweep.map(
          ([k, cost, bound],
           i) => [k, cost, bound, Math.round(1e5 * (1 - bound / cost)) / 1e3, savings[i]]));
};

/** @type {(sweep: Sample[]) => void} */
const showCoverageSweep = (sweep) => {
  const ks = sweep.map((sample) => sample[0]);
  const shares = sweep.map((sample) => percentDown(sample[1]));
  const bounds = sweep.map((sample) => percentUp(sample[2]));
  const gains = shares.map((share, i) => (share - shares[i - 1]) / (ks[i] - ks[i - 1]));
  addSweepCharts(
      ks, 'Share reached (%)',
      [
        {name: 'reached', colour: PALETTE[0], values: shares},
        {name: 'at most', colour: PALETTE[2], values: bounds}
      ],
      'gains', gains);
  fillTable(
      'The sweep', ['k', 'Reached (%)', 'At most (%)', 'Points per further facility'],
      ks.map((k, i) => [k, shares[i], bounds[i], gains[i]]));
};

/** @type {Story} */
const story = JSON.parse(String(byId('data').textContent));
document.title = `${story.file}: Relocus`;
const limited = Boolean(story.plan && story.plan.limits);
const [title, costIs] = limited && story.problem === 'dynamic_facility_location' ?
    ['Which sites to open', 'the distances of the demand, plus opening'] :
    PROBLEMS[story.problem];
byId('title').textContent = story.sweep ? 'What each further facility buys' : title;
byId('subtitle').textContent = story.sweep && story.problem === 'dynamic_coverage' ?
    `${story.file}.` :
    `${story.file}. The cost is ${costIs}. No plan ${limited ? 'within the limits ' : ''}on ${
        story.among} costs less than the lower bound.`;
if (story.plan && story.plan.unit) byId('subtitle').append(` Distances are in ${story.plan.unit}.`);
byId('claims').textContent = story.claims.join(' ');
if (story.plan && story.plan.limits && story.plan.limits.unit)
  byId('subtitle').append(` Sizes and limits are ${story.plan.limits.unit}.`);
story.warnings.forEach((warning) => append(byId('warnings'), 'li', warning));
story.facts.forEach(
    (fact) => append(byId('facts'), 'li', fact, fact.includes('   ') ? 'columns' : ''));
byId('facts-card').hidden = story.facts.length === 0;
if (story.plan && story.run) showPlan(story.plan, story.run);
if (story.sweep)
  (story.problem === 'dynamic_coverage' ? showCoverageSweep : showSweep)(story.sweep);
