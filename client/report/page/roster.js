// Where each facility stands over time: a row for each, and a bar for each stay.

const MOST_ROSTER_ROWS = 60;

/**
 * The steps at which the facility arrives somewhere or goes off duty, and then the end.
 * @type {(plan: Plan, f: number) => number[]}
 */
const arrivalsOf = ({steps}, f) =>
    [...steps.map((_, t) => t)
         .filter((t) => t === 0 || steps[t].facilities[f].dot !== steps[t - 1].facilities[f].dot),
     steps.length];

/**
 * Returns a function that marks a step.
 * @type {(plan: Plan, colours: string[][], choose: (t: number, f?: number) => void) => (t: number)
 *     => void}
 */
const addRoster = (plan, colours, choose) => {
  const {steps} = plan;
  const card = byId('roster-card');
  const svg = byId('roster');
  card.hidden = false;
  const arrivals = steps[0].facilities.map((_, f) => arrivalsOf(plan, f));
  const busiest = arrivals.map((_, f) => f).sort((f, g) => arrivals[g].length - arrivals[f].length);
  const rows = busiest.slice(0, MOST_ROSTER_ROWS).sort((f, g) => f - g);
  const readout = byId('roster-readout');
  readout.textContent = 'A dark line is a move, and a gap is time off duty.' +
      (rows.length < busiest.length ?
           ` These are the ${rows.length} of ${figure(busiest.length)} that move most often.` :
           '');
  const legend = readout.textContent;
  let marked = 0;
  let moveCursor = () => {};
  walkByKeys(svg, steps.length, () => marked, choose);

  keepDrawn(card, () => PAPER_WIDTH, (width, printed) => {
    const pitch = printed ? Math.min(15, 130 / rows.length) : rows.length > 25 ? 15 : 22;
    const floor = pitch * rows.length;
    const longest = largest(rows.map((f) => steps[0].facilities[f].name.length));
    const left = Math.min(width / 4, 140, 10 + LETTER_WIDTH * longest);
    const slot = (width - left) / steps.length;
    svg.textContent = '';
    svg.setAttribute('viewBox', `0 0 ${width} ${floor + 34}`);
    rows.forEach((f, row) => {
      const [top, line] = [row * pitch, (row + 0.5) * pitch + 4];
      if (row % Math.ceil(10 / pitch) === 0)
        appendText(svg, fitted(steps[0].facilities[f].name, left - 6), left - 6, line, 'end');
      const bars = appendShape(svg, 'path', {'fill': colours[0][f], 'fill-opacity': 0.35});
      let [fill, moves] = ['', ''];
      arrivals[f].slice(0, -1).forEach((t, i) => {
        const one = steps[t].facilities[f];
        const [x, length] = [left + t * slot, (arrivals[f][i + 1] - t) * slot];
        if (one.dot < 0) return;
        fill += `M${x} ${top}h${length}v${0.9 * pitch}H${x}z`;
        if (one.from >= 0 && one.from !== one.dot) moves += `M${x} ${top}v${0.9 * pitch}`;
        if (pitch < 11 || length <= 30) return;
        // Of a site that goes by its line, the number tells more than the word.
        const whole = fitted(one.place, length - 6) === one.place;
        const stay = appendShape(svg, 'svg', {x, width: length - 2});
        appendText(
            stay, fitted(whole ? one.place : one.place.replace(/^line (?=\d+$)/, ''), length - 6),
            4, line - 1, 'start')
            .setAttribute('class', 'strong');
      });
      bars.setAttribute('d', fill);
      appendShape(svg, 'path', {'d': moves, 'stroke': INK, 'stroke-width': Math.min(2, slot / 2)});
    });
    const ticks = spacedTicks(steps.length, (t) => stepName(plan, t), width - left);
    drawTicks(svg, ticks.map(([t, text]) => [left + t * slot, text]), floor, width);
    appendText(svg, timeTitle([steps[0].label]), (left + width) / 2, floor + 30);
    const cursor = appendShape(
        svg, 'rect',
        {'class': 'minor', 'width': slot, 'height': floor, 'fill': INK, 'fill-opacity': 0.12});
    moveCursor = () => cursor.setAttribute('x', String(left + marked * slot));
    moveCursor();
    /** @type {(event: MouseEvent) => [number, number|undefined]} */
    const cellAt = (event) => {
      const box = svg.getBoundingClientRect();
      const t = Math.floor((event.clientX - box.left - left) / slot);
      return [
        Math.max(0, Math.min(steps.length - 1, t)),
        rows[Math.floor((event.clientY - box.top) / pitch)]
      ];
    };
    svg.onclick = (event) => choose(...cellAt(event));
    svg.onpointerleave = () => readout.textContent = legend;
    svg.onpointermove = (event) => {
      const [t, f] = cellAt(event);
      if (f === undefined) return;
      const one = steps[t].facilities[f];
      readout.textContent =
          `${stepName(plan, t)}: facility ${one.name} is ${one.dot < 0 ? '' : 'at '}${one.place}` +
          (one.moved > 0 ? `, after a move of ${distanceText(one.moved, plan.unit)}` : '');
    };
  });
  return (t) => {
    marked = t;
    moveCursor();
  };
};
