// Charts in SVG, drawn at the width of their card.

/**
 * @typedef {{name: string, colour: string, values: number[], dash?: string}} Series
 *     It has a gap where a value is not finite.
 *
 * @typedef {object} Chart
 * @property {string} id
 * @property {string} parent The id of the element that takes its card.
 * @property {string} title
 * @property {'bars'|'lines'|'stairs'} kind Bars are stacked.
 * @property {number[]} [xs] Rising. Without them the entries are evenly spaced, and named.
 * @property {(i: number) => string} label Of an entry.
 * @property {string} across The titles of the axes.
 * @property {string} up
 * @property {Series[]} series
 * @property {Series[]} [marks] A line across each bar, where the value is a number.
 * @property {(i: number) => void} [choose] Gets the entry that was clicked.
 * @property {string[]} [colours] By entry, for a single series of bars.
 * @property {string[]} [tags] By entry: a word beside its point.
 * @property {[number, number]} [range] Of the values, if not from zero to the largest.
 * @property {number} [first] The entry that is marked at first.
 * @property {(value: number) => string} [format]
 * @property {string} [note]
 */

const CHART = {
  left: 52,
  right: 12,
  top: 10,
  bottom: 36
};

/**
 * A range around the values, for lines that differ by little.
 * @type {(values: number[], ceiling?: number) => [number, number]}
 */
const closeRange = (values, ceiling = Infinity) => {
  const known = values.filter(Number.isFinite);
  const high = largest(known);
  const low = known.reduce((a, b) => Math.min(a, b), high);
  const margin = Math.max(0.15 * (high - low), 0.002 * high) || 1;
  return [Math.max(0, low - margin), Math.min(ceiling, high + margin)];
};

/** @type {(one: Series) => Record<string, string|number>} */
const strokeOf = (one) => ({
  'fill': 'none',
  'stroke': one.colour,
  'stroke-width': 2,
  'stroke-dasharray': one.dash || 'none'
});

/**
 * @type {(svg: Element, chart: Chart, x: (i: number) => number, y: (value: number) => number) =>
 *     void}
 */
const drawLines = (svg, chart, x, y) => {
  for (const one of [...chart.series].reverse()) {
    const {values} = one;
    const d = values.map(
        (value, i) => !isFinite(value) ? '' :
            !isFinite(values[i - 1])   ? `M${x(i)} ${y(value)}` :
              chart.kind === 'stairs' ? `H${x(i)}V${y(value)}` :
                                        `L${x(i)} ${y(value)}`);
    appendShape(svg, 'path', {d: d.join(''), ...strokeOf(one)});
    values.forEach((value, i) => {
      const alone = !isFinite(values[i - 1]) && !isFinite(values[i + 1]);
      if (isFinite(value) && (values.length <= 31 || alone))
        appendShape(svg, 'circle', {cx: x(i), cy: y(value), r: 2.5, fill: one.colour});
    });
  }
};

/**
 * @type {(svg: Element, chart: Chart, x: (i: number) => number, y: (value: number) => number,
 *     slot: number) => void}
 */
const drawBars = (svg, chart, x, y, slot) => {
  const floor = chart.series[0].values.map(() => 0);
  const half = Math.min(slot > 4 ? slot * 0.4 : slot / 2, 24);
  for (const {colour, values} of chart.series) {
    const bars = values.map(
        (value, i) => !isFinite(value) ? '' :
                                         `M${x(i) - half} ${y(floor[i])}V${y(floor[i] += value)}h${
                                             2 * half}V${y(floor[i] - value)}z`);
    const {colours} = chart;
    if (colours && bars.length <= 200) {
      bars.forEach((d, i) => appendShape(svg, 'path', {d, fill: colours[i]}));
    } else {
      appendShape(svg, 'path', {d: bars.join(''), fill: colour});
    }
  }
  for (const one of chart.marks || []) {
    const d =
        one.values.map((value, i) => isNaN(value) ? '' : `M${x(i) - half} ${y(value)}h${2 * half}`);
    appendShape(svg, 'path', {d: d.join(''), ...strokeOf(one)});
  }
};

/** @type {(key: HTMLElement, chart: Chart, i: number) => void} */
const fillKey = (key, chart, i) => {
  const format = chart.format || ((value) => figure(value, 6));
  key.textContent = '';
  append(key, 'span', chart.label(i), 'entry');
  const marks = (chart.marks || []).filter(({values}) => !isNaN(values[i]));
  for (const one of [...chart.series, ...marks]) {
    const entry =
        append(key, 'span', `${one.name}: ${isNaN(one.values[i]) ? '–' : format(one.values[i])}`);
    if (chart.kind === 'bars' && !marks.includes(one)) {
      prependSwatch(entry, chart.colours ? chart.colours[i] : one.colour);
    } else {
      const sample = appendShape(entry, 'svg', {'class': 'sample', 'aria-hidden': 'true'});
      appendShape(sample, 'path', {d: 'M0 5h20', ...strokeOf(one)});
      entry.prepend(sample);
    }
  }
};

/**
 * Adds a card. Returns a function that marks an entry.
 * @type {(chart: Chart) => (i: number) => void}
 */
const addChart = (chart) => {
  const {xs, series} = chart;
  const count = series[0].values.length;
  const card = append(byId(chart.parent), 'section', '', 'chart');
  card.id = chart.id;
  append(card, 'h2', chart.title);
  const svg = appendShape(
      card, 'svg',
      {'role': 'img', 'aria-label': `${chart.title}. The arrow keys read its values.`});
  const key = append(card, 'p', '', 'note row');
  if (chart.note) append(card, 'p', chart.note, 'note');
  svg.addEventListener('focus', () => key.setAttribute('aria-live', 'polite'));
  svg.addEventListener('blur', () => key.removeAttribute('aria-live'));
  const totals = series[0].values.map(
      (_, i) => (chart.kind === 'bars' ? sum : largest)(
          series.map((one) => one.values[i]).filter(isFinite)));
  const top = largest(
      [totals, ...(chart.marks || []).map((one) => one.values.filter(isFinite))].map(largest));
  const [low, high] = chart.range || [0, top * 1.05 || 1];
  let marked = chart.first === undefined ? count - 1 : chart.first;
  let moveCursor = () => {};

  /** @type {(i: number) => void} */
  const mark = (i) => {
    fillKey(key, chart, marked = i);
    moveCursor();
  };
  walkByKeys(svg, count, () => marked, chart.choose || mark);

  // As print.css lays them out.
  const paper = () => chart.parent === 'against' ?
      285 :
      (PAPER_WIDTH + 12) / byId(chart.parent).querySelectorAll('.chart').length - 12;
  keepDrawn(card, paper, (width, printed) => {
    const height = printed ? 125 : 200;
    const floor = height - CHART.bottom;
    const inner = width - CHART.left - CHART.right;
    const span = xs ? xs[count - 1] - xs[0] : 0;
    /** @type {(value: number) => number} */
    const along = (value) => CHART.left + inner * (xs && span > 0 ? (value - xs[0]) / span : 0.5);
    /** @type {(i: number) => number} */
    const x = (i) => xs ? along(xs[i]) : CHART.left + inner * (i + 0.5) / count;
    /** @type {(value: number) => number} */
    const y = (value) =>
        CHART.top + (floor - CHART.top) * Math.max(0, Math.min(1, (high - value) / (high - low)));
    svg.textContent = '';
    svg.setAttribute('viewBox', `0 0 ${width} ${height}`);
    for (const [value, text] of roundTicks(low, high, printed ? 2 : 3)) {
      appendShape(svg, 'path', {d: `M${CHART.left} ${y(value)}h${inner}`, stroke: '#e3e7ed'});
      appendText(svg, text, CHART.left - 5, y(value) + 4, 'end');
    }
    appendShape(svg, 'path', {d: `M${CHART.left} ${floor}h${inner}`, stroke: GREY});
    const ticks = xs && span > 0 ? roundTicks(xs[0], xs[count - 1], inner / 110) :
                                   spacedTicks(xs ? 1 : count, chart.label, inner);
    drawTicks(
        svg, ticks.map(([at, text]) => [xs && span > 0 ? along(at) : x(at), text]), floor, width);
    appendText(svg, chart.across, CHART.left + inner / 2, height - 4);
    appendText(svg, fitted(chart.up, 1.15 * height), -height / 2 + (printed ? 0 : 10), 10)
        .setAttribute('transform', 'rotate(-90)');
    const cursor = appendShape(svg, 'path', {'stroke': INK, 'stroke-dasharray': '2 3'});
    moveCursor = () => cursor.setAttribute('d', `M${x(marked)} ${CHART.top}V${floor}`);
    if (chart.kind === 'bars')
      drawBars(svg, chart, x, y, inner / count);
    else
      drawLines(svg, chart, x, y);
    (chart.tags || []).forEach((tag, i) => {
      const right = x(i) > CHART.left + inner / 2;
      appendText(
          svg, tag, x(i) + (right ? -5 : 5), Math.max(10, y(series[0].values[i]) - 6),
          right ? 'end' : 'start');
    });
    /** @type {(event: MouseEvent) => number} */
    const entryAt = (event) => {
      const at = event.clientX - svg.getBoundingClientRect().left;
      return totals.reduce(
          (best, _, i) => Math.abs(x(i) - at) < Math.abs(x(best) - at) ? i : best, 0);
    };
    card.onpointermove = (event) => mark(entryAt(event));
    card.onclick = (event) => (chart.choose || mark)(entryAt(event));
    mark(marked);
  });
  return mark;
};
