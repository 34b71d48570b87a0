// How far the demand is, under the plan and under its rivals.

/** @type {Record<string, {colour: string, dash?: string}>} */
const SIDE_STYLES = {
  'plan': {colour: PALETTE[0]},
  'today': {colour: PALETTE[10], dash: '7 3'},
  'never moving': {colour: GREY, dash: '2 3'},
};

/** @type {(name: string, values: number[]) => Series} */
const sideSeries = (name, values) => ({name, values, ...SIDE_STYLES[name]});

/** @type {(percent: number) => string} */
const percentText = (percent) => isNaN(percent) ? '–' : `${Math.floor(10 * percent + 1e-6) / 10}%`;

/** @type {(answer: Answer, side: number, unit: string) => string} */
const answerText = ({kind, values}, side, unit) => {
  if (kind === 'count') return figure(Math.round(100 * values[side]) / 100, 7);
  return kind === 'share' ? percentText(percentDown(values[side])) :
                            distanceText(values[side], unit);
};

/**
 * Of the plan against another side, or nothing.
 * @type {(answer: Answer, side: number) => string}
 */
const changeText = ({kind, values, comparable}, side) => {
  const change = kind === 'share' ? values[0] - values[side] : values[0] / values[side] - 1;
  if (kind === 'moved' || kind === 'count' || !isFinite(change) || !comparable[side]) return '';
  const size = Math.abs(100 * change).toFixed(1);
  return (Number(size) === 0 ? '' :
              change < 0     ? '−' :
                               '+') +
      size + (kind === 'share' ? ' points' : '%');
};

/** @type {(list: HTMLElement, name: string, value: string) => HTMLElement} */
const addFigure = (list, name, value) => {
  const pair = append(list, 'div');
  append(pair, 'dt', name);
  append(pair, 'dd', value);
  return pair;
};

/** @type {(figures: Figures) => void} */
const showAnswers = ({answers, sides, unit}) => {
  for (const answer of answers) {
    const pair = addFigure(byId('figures'), capital(answer.name), answerText(answer, 0, unit));
    if (sides.length > 1)
      append(pair, 'dd', `${sides[1].name}: ${answerText(answer, 1, unit)}`, 'note');
  }
  if (sides.length === 1) return;
  /** @type {Column<Answer>[]} */
  const columns = [[
    '', ({name, kind}) => titled(capital(name), kind === 'distance' || kind === 'moved' ? unit : '')
  ]];
  sides.forEach(({name}, side) => {
    columns.push([capital(name), (answer) => answerText(answer, side, ''), 'number']);
    if (side > 0)
      columns.push(['Difference', (answer) => changeText(answer, side), 'number change']);
  });
  const rivals = sides.slice(1).map(({name}) => name);
  fillTable('comparison', `Against ${rivals.join(' and ')}`, columns, answers, {
    note: rivals.includes('never moving') ?
        'Never moving is the best plan found in which no facility moves.' :
        ''
  });
};

/** @type {(figures: Figures) => void} */
const addCurves = ({sides, steps, unit, standard}) => {
  // The last hundredth would squeeze the rest. The worst distance tells of it.
  const end = Math.max(
      standard || 0,
      largest(sides.map(({quantiles}) => largest(quantiles.slice(0, 990).filter(isFinite)))));
  if (sides[0].quantiles.length === 0 || end === 0) return;
  const tick = roundDown(end / 100);
  const grid = Array.from(
      {length: Math.ceil(1.02 * end / tick) + 1}, (_, i) => Number((i * tick).toPrecision(12)));
  const xs = [...new Set([...grid, standard || 0])].sort((a, b) => a - b);
  const shown = standard === undefined ? Math.min(end, sides[0].quantiles[499]) : standard;
  addChart({
    id: 'curve-chart',
    parent: sides.length > 1 ? 'against' :
        steps.length > 1     ? 'charts' :
                               'side',
    title: 'How much of the demand is within each distance',
    kind: 'lines',
    xs,
    label: (i) => `${`Within ${figure(xs[i], 7)} ${unit}`.trim()}`,
    across: titled('Distance', unit),
    up: 'Demand (%)',
    series: sides.map(
        ({name, quantiles}) => sideSeries(
            name, xs.map((x) => quantiles.filter((distance) => distance <= x).length / 10))),
    range: [0, 100],
    first: xs.findIndex((x) => x >= shown),
    format: percentText,
  });
};

/**
 * Of the figure that the problem is about. Returns a function that marks a step.
 * @type {(story: Story, figures: Figures, choose?: (t: number) => void) => (t: number) => void}
 */
const addStepChart = ({problem}, {sides, steps, unit}, choose) => {
  const shares = problem === 'dynamic_coverage';
  const radii = problem === 'dynamic_k_supplier' || problem === 'dynamic_sum_of_radii';
  const name = shares ? 'Demand reached' : radii ? 'Worst distance' : 'Mean distance';
  const series = sides.map(
      (side) => sideSeries(
          side.name,
          shares    ? side.shares.map(percentDown) :
              radii ? side.farthest :
                      side.means));
  return addChart({
    id: 'step-chart',
    parent: 'side',
    title: `${name} over time`,
    kind: 'lines',
    label: (t) => steps[t] || `Step ${t + 1}`,
    across: timeTitle(steps),
    up: shares ? 'Reached (%)' : titled(radii ? 'Worst' : 'Mean', unit),
    series,
    choose,
    first: 0,
    format: shares ? percentText : (value) => distanceText(value, unit),
    ...shares ? {range: closeRange(series.flatMap((one) => one.values), 100)} : {},
  });
};

/** @type {(story: Story, unit: string) => void} */
const addHeldOutCharts = ({trials, problem}, unit) => {
  if (trials.length < 2) return;
  const shares = problem === 'dynamic_coverage';
  const scale = shares ? 100 : 1;
  /** @type {(trial: Trial) => string} */
  const name = ({weight}) => weight === Infinity ? 'never moving' : `weight ${figure(weight)}`;
  const common = {
    parent: 'charts',
    kind: /** @type {'lines'} */ ('lines'),
    up: shares ? 'Reached (%)' : titled('Mean', unit),
    format: (/** @type {number} */ value) =>
        shares ? percentText(value) : `${figure(value)} ${unit}`.trim(),
  };
  // If standing still was chosen, the reader wants to see what it was chosen over.
  const [moving] = trials.slice(1).sort(
      (a, b) => Number(b.chosen) - Number(a.chosen) || Number(b.moved > 0) - Number(a.moved > 0) ||
          (shares ? b.result - a.result : a.result - b.result));
  const days = moving.days.map((_, day) => day).filter((day) => !isNaN(moving.days[day]));
  // Many single days would be all noise.
  const stride = days.length > 42 ? 7 * Math.ceil(days.length / 300) : 1;
  const blocks = Array.from(
      {length: Math.ceil(days.length / stride)},
      (_, i) => days.slice(i * stride, (i + 1) * stride));
  const series = [moving, trials[0]].map(
      (trial, i) => ({
        ...sideSeries(
            i === 0 ? 'plan' : 'never moving',
            blocks.map((block) => scale * sum(block.map((day) => trial.days[day])) / block.length)),
        name: name(trial)
      }));
  if (days.length > 0) {
    addChart({
      ...common,
      id: 'held-out-chart',
      title: `${shares ? 'Demand reached' : 'Mean distance'} on held-out days`,
      label: (i) => `Day ${blocks[i][0] + 1}`,
      across: 'Day of the file',
      series,
      range: closeRange(series.flatMap((one) => one.values), shares ? 100 : Infinity),
      first: 0,
      note: `Each day is served by plans that were made without it.${
          stride > 1 ? ` A point is the mean of ${stride} such days.` : ''}`,
    });
  }
  const sorted = [...trials].sort((a, b) => a.moved - b.moved);
  const values = sorted.map((trial) => scale * trial.result);
  addChart({
    ...common,
    id: 'trade-off-chart',
    title: 'What moving buys on held-out days',
    xs: sorted.map((trial) => trial.moved),
    label: (i) =>
        `${capital(name(sorted[i]))}, moving ${distanceText(sorted[i].moved, unit)} a day`,
    across: titled('Moved per day', unit),
    series: [{name: shares ? 'reached' : 'mean', colour: PALETTE[0], values}],
    range: closeRange(values, shares ? 100 : Infinity),
    tags: sorted.map((trial) => trial.chosen ? 'chosen' : ''),
    first: sorted.findIndex((trial) => trial.chosen),
    note: 'A point for each movement weight that was tried.',
  });
};
