
// Charts in SVG, drawn at the width of their card.

/**
 * @typedef {{name: string, colour: string, values: number[]}} Series
 *
 * @typedef {object} Chart
 * @property {string} id
 * @property {string} title
 * @property {'bars'|'lines'|'stairs'} kind Bars are stacked, and evenly spaced.
 * @property {number[]} xs
 * @property {(i: number) => string} label Of an entry.
 * @property {Series[]} series
 * @property {Series[]} [marks] A line across each bar, where the value is a number.
 * @property {(i: number) => void} [choose] Gets the entry that was clicked.
 * @property {string[]} [colours] By entry, for a single series of bars.
 * @property {[number, number]} [range] Of the values, if not from zero to the largest.
 */

const CHART = {
  height: 190,
  left: 52,
  right: 10,
  top: 8,
  bottom: 22
};

/** @type {(parent: Element, tag: string, attributes: Record<string, string|number>) => Element} */
const appendShape = (parent, tag, attributes) => {
  const shape = parent.appendChild(document.createElementNS('http://www.w3.org/2000/svg', tag));
  for (const [name, value] of Object.entries(attributes)) shape.setAttribute(name, String(value));
  return shape;
};

/**
 * @type {(svg: Element, width: number, low: number, high: number, y: (value: number) => number) =>
 *     void}
 */
const drawGrid = (svg, width, low, high, y) => {
  const tick = roundDown((high - low) / 2.5);
  const format = new Intl.NumberFormat(
      'en-US',
      /** @type {Intl.NumberFormatOptions} */ ({notation: 'compact', maximumSignificantDigits: 5}));
  for (let i = 0, first = Math.ceil(low / tick); i < 9 && (first + i) * tick <= high; ++i) {
    const value = (first + i) * tick;
    appendShape(
        svg, 'path', {d: `M${CHART.left} ${y(value)}H${width - CHART.right}`, stroke: '#e3e7ed'});
    appendShape(svg, 'text', {'x': CHART.left - 5, 'y': y(value) + 4, 'text-anchor': 'end'})
        .textContent = format.format(value);
  }
};

/**
 * @type {(svg: Element, chart: Chart, x: (i: number) => number, y: (value: number) => number,
 *     slot: number) => void}
 */
const drawSeries = (svg, chart, x, y, slot) => {
  const floor = chart.xs.map(() => 0);
  const half = Math.min(slot > 4 ? slot * 0.4 : slot / 2, 24);
  for (const {colour, values} of chart.series) {
    if (chart.kind !== 'bars') {
      const d = values.map(
          (value, i) => i === 0 ? `M${x(i)} ${y(value)}` :
              chart.kind === 'stairs' ? `H${x(i)}V${y(value)}` :
                                        `L${x(i)} ${y(value)}`);
      appendShape(
          svg, 'path', {'d': d.join(''), 'fill': 'none', 'stroke': colour, 'stroke-width': 2});
      values.forEach(
          (value, i) => values.length <= 60 &&
              appendShape(svg, 'circle', {cx: x(i), cy: y(value), r: 2.5, fill: colour}));
      continue;
    }
    const bars = values.map(
        (value, i) => `M${x(i) - half} ${y(floor[i])}V${y(floor[i] += value)}h${2 * half}V${
            y(floor[i] - value)}z`);
    const {colours} = chart;
    if (colours && bars.length <= 200) {
      bars.forEach((d, i) => appendShape(svg, 'path', {d, fill: colours[i]}));
    } else {
      appendShape(svg, 'path', {d: bars.join(''), fill: colour});
    }
  }
  for (const {colour, values} of chart.marks || []) {
    const d =
        values.map((value, i) => isNaN(value) ? '' : `M${x(i) - half} ${y(value)}h${2 * half}`);
    appendShape(svg, 'path', {'d': d.join(''), 'stroke': colour, 'stroke-width': 2});
  }
};

/**
 * Adds a card to the side. Returns a function that marks an entry.
 * @type {(chart: Chart) => (i: number) => void}
 */
const addChart = (chart) => {
  const {xs, series} = chart;
  const card = append(byId('side'), 'section');
  card.id = chart.id;
  append(card, 'h2', chart.title);
  const svg =
      appendShape(card, 'svg', {'height': CHART.height, 'role': 'img', 'aria-label': chart.title});
  const key = append(card, 'p', '', 'note row');
  const totals =
      xs.map((_, i) => (chart.kind === 'bars' ? sum : largest)(series.map((one) => one.values[i])));
  const marks = chart.marks || [];
  const top = largest([totals, ...marks.map((one) => one.values.filter(isFinite))].map(largest));
  const [low, high] = chart.range || [0, top * 1.03 || 1];
  /** @type {(value: number) => number} */
  const y = (value) => CHART.top +
      (CHART.height - CHART.top - CHART.bottom) *
          Math.max(0, Math.min(1, (high - value) / (high - low)));
  let marked = xs.length - 1;
  let moveCursor = () => {};

  /** @type {(i: number) => void} */
  const mark = (i) => {
    marked = i;
    key.textContent = '';
    append(key, 'span', chart.label(i));
    for (const one of series) {
      prependSwatch(
          append(key, 'span', `${one.name} ${figure(one.values[i], 6)}`),
          chart.colours ? chart.colours[i] : one.colour);
    }
    for (const one of marks.filter(({values}) => !isNaN(values[i])))
      prependSwatch(append(key, 'span', `${one.name} ${figure(one.values[i], 6)}`), one.colour);
    moveCursor();
  };

  const draw = () => {
    svg.textContent = '';
    const width = svg.clientWidth;
    const inner = width - CHART.left - CHART.right;
    const span = xs[xs.length - 1] - xs[0];
    /** @type {(i: number) => number} */
    const x = (i) => CHART.left +
        inner *
            (chart.kind === 'bars' || span === 0 ? (i + 0.5) / xs.length : (xs[i] - xs[0]) / span);
    drawGrid(svg, width, low, high, y);
    const cursor = appendShape(svg, 'path', {'stroke': INK, 'stroke-dasharray': '3 3'});
    moveCursor = () =>
        cursor.setAttribute('d', `M${x(marked)} ${CHART.top}V${CHART.height - CHART.bottom}`);
    drawSeries(svg, chart, x, y, inner / xs.length);
    for (const i of new Set([0, xs.length - 1])) {
      const place = {
        'x': i === 0 ? CHART.left : width - CHART.right,
        'y': CHART.height - 6,
        'text-anchor': i === 0 ? 'start' : 'end'
      };
      appendShape(svg, 'text', place).textContent = chart.label(i).slice(0, 22);
    }
    /** @type {(event: MouseEvent) => number} */
    const entryAt = (event) => {
      const at = event.clientX - svg.getBoundingClientRect().left;
      return xs.reduce((best, _, i) => Math.abs(x(i) - at) < Math.abs(x(best) - at) ? i : best, 0);
    };
    card.onpointermove = (event) => mark(entryAt(event));
    card.onclick = (event) => (chart.choose || mark)(entryAt(event));
    mark(marked);
  };
  new ResizeObserver(draw).observe(card.querySelector('h2') || card);
  draw();
  return mark;
};
