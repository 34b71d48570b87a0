// A range of k.

/** @type {(ks: number[], id: string, what: string, series: Series[]) => unknown} */
const addChartByK = (ks, id, what, series) => addChart({
  id,
  parent: 'charts',
  title: `${what} by the number of facilities`,
  kind: 'lines',
  label: (i) => `k = ${ks[i]}`,
  ...ks.every((k, i) => i < 2 || k - ks[i - 1] === ks[1] - ks[0]) ? {} : {xs: ks},
  across: 'Facilities',
  up: what,
  series,
});

/**
 * `changes` are by k, and the first is not a number.
 * @type {(ks: number[], what: string, series: Series[], verb: string, changes: number[]) => void}
 */
const addSweepCharts = (ks, what, series, verb, changes) => {
  addChartByK(ks, 'sweep-chart', what, series);
  if (ks.length === 1) return;
  addChart({
    id: 'saving-chart',
    parent: 'charts',
    title: `What each further facility ${verb}`,
    kind: 'bars',
    label: (i) => `k = ${ks[i + 1]}`,
    across: 'Facilities',
    up: verb === 'saves' ? 'Cost' : 'Points',
    series: [{name: verb, colour: PALETTE[1], values: changes.slice(1)}],
  });
};

/** @type {(columns: [string, number[]][]) => void} */
const fillSweepTable = (columns) => {
  /** @type {(column: [string, number[]]) => Column<number>} */
  const byRow = ([head, values]) => [head, (_, i) => values[i]];
  fillTable(
      'table', 'The sweep', columns.map(byRow), columns[0][1], {paper: 90, file: 'sweep.csv'});
};

/** @type {(sweep: Sample[], unit: string) => void} */
const showSweep = (sweep, unit) => {
  const ks = sweep.map((sample) => sample[0]);
  const savings =
      sweep.map(([k, cost], i) => i === 0 ? NaN : (sweep[i - 1][1] - cost) / (k - ks[i - 1]));
  const series = costAndBound(sweep);
  const means = sweep.map((sample) => sample[3]);
  addChartByK(
      ks, 'mean-chart', titled('Mean distance', unit),
      [{name: 'mean', colour: PALETTE[0], values: means}]);
  addSweepCharts(ks, 'Cost', series, 'saves', savings);
  fillSweepTable([
    ['k', ks], ['Cost', series[0].values], ['Lower bound', series[1].values],
    ['Gap (%)', sweep.map(([, cost, bound]) => Math.round(1e5 * (1 - bound / cost)) / 1e3)],
    ['Saved per further facility', savings], [titled('Mean distance of those served', unit), means]
  ]);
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
        {name: 'at most', colour: PALETTE[10], dash: '7 3', values: bounds}
      ],
      'gains', gains);
  fillSweepTable([
    ['k', ks], ['Reached (%)', shares], ['At most (%)', bounds],
    ['Points per further facility', gains]
  ]);
};
