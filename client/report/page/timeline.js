
// The membership of drifting groups: a row for each member, and a column for each step.

/**
 * Returns a function that marks a step.
 * @type {(plan: Plan, colours: string[][], choose: (t: number) => void) => (t: number) => void}
 */
const addTimeline = (plan, colours, choose) => {
  byId('timeline-card').hidden = false;
  const canvas = /** @type {HTMLCanvasElement} */ (byId('timeline'));
  const {steps, names} = plan;
  // Members that mostly wear one colour are neighbours, in the order of their arrival.
  const keys = names.map((_, j) => {
    const counts = PALETTE.map(() => 0);
    steps.forEach(
        (step, t) => step.owners[j] >= 0 && ++counts[PALETTE.indexOf(colours[t][step.owners[j]])]);
    return counts.indexOf(largest(counts)) * steps.length +
        steps.findIndex((step) => step.owners[j] >= 0);
  });
  const order = names.map((_, j) => j).sort((a, b) => keys[a] - keys[b]);
  const rowHeight = Math.min(18, 520 / names.length);
  const height = rowHeight * names.length;
  const left = rowHeight >= 11 ? 84 : 0;
  canvas.style.height = `${height + 20}px`;

  const cells = Object.assign(
      document.createElement('canvas'),
      {width: Math.min(steps.length, 4000), height: Math.min(names.length, 2000)});
  const cellPen = /** @type {CanvasRenderingContext2D} */ (cells.getContext('2d'));
  for (let column = 0; column < cells.width; ++column) {
    const t = Math.floor(column * steps.length / cells.width);
    for (let row = 0; row < cells.height; ++row) {
      const owner = steps[t].owners[order[Math.floor(row * names.length / cells.height)]];
      if (owner < 0) continue;
      cellPen.fillStyle = colours[t][owner];
      cellPen.fillRect(column, row, 1, 1);
    }
  }

  let marked = 0;
  const draw = () => {
    const pen = freshPen(canvas);
    const width = canvas.clientWidth - left;
    pen.imageSmoothingEnabled = false;
    pen.drawImage(cells, left, 0, width, height);
    Object.assign(pen, {fillStyle: INK, strokeStyle: INK, lineWidth: 2, textBaseline: 'middle'});
    if (left > 0)
      order.forEach(
          (j, row) => pen.fillText(names[j].slice(0, 16), 0, (row + 0.5) * rowHeight, left - 6));
    pen.strokeRect(left + marked * width / steps.length, 1, width / steps.length, height - 2);
    for (const [t, text] of spacedTicks(steps.length, (t) => stepName(plan, t), width)) {
      const x = left + t * width / steps.length;
      pen.fillRect(x, height, 1, 4);
      if (x + pen.measureText(text).width <= left + width) pen.fillText(text, x, height + 12);
    }
  };

  /** @type {(event: MouseEvent) => number} */
  const stepAt = (event) => Math.max(
      0,
      Math.min(
          steps.length - 1,
          Math.floor((event.offsetX - left) / (canvas.clientWidth - left) * steps.length)));
  const readout = byId('timeline-readout');
  readout.textContent = 'A row for each member. White means absent. Point at a row for its name.';
  canvas.onpointermove = (event) => {
    const [t, j] = [stepAt(event), order[Math.floor(event.offsetY / rowHeight)]];
    if (j === undefined) return;
    const group = steps[t].facilities[steps[t].owners[j]];
    readout.textContent = `${stepName(plan, t)}: ${names[j]} is ${
        group ? `in the group of ${group.place}` : 'absent'}`;
  };
  canvas.onclick = (event) => choose(stepAt(event));
  walkByKeys(canvas, steps.length, () => marked, choose);
  window.addEventListener('resize', draw);
  return (t) => {
    marked = t;
    draw();
  };
};

/** @type {(plan: Plan) => void} */
const addGroupFigures = ({steps}) => {
  /** @type {(step: Step, j: number) => number} */
  const centre = (step, j) => step.owners[j] < 0 ? NaN : step.facilities[step.owners[j]].site;
  const switches = steps.slice(1).map(
      (step, t) =>
          step.owners.filter((_, j) => Math.abs(centre(step, j) - centre(steps[t], j)) > 0).length);
  const list = byId('figures');
  list.prepend(
      addFigure(
          list, 'Groups in a step, on average',
          figure(sum(steps.map((step) => step.facilities.length)) / steps.length, 3)),
      addFigure(list, 'Switches in all', figure(sum(switches))));
};
