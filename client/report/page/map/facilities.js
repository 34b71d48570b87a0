
// The facilities on the map, with their radii, moves and names.

/** @type {(plan: Plan, step: Step) => number} Of a facility's disc. Under 9 it holds no text. */
const discRadius = (plan, {facilities: {length}}) => length > 300 ? 2.5 :
    length > 60 || plan.groups                                    ? 5.5 :
                                                                    10;

/** @type {(hubs: Spots, radius: number) => Spots} Those at one site are set side by side. */
const spreadDiscs = ({x, y}, radius) => {
  const discs = {x: x.slice(), y: y.slice()};
  /** @type {Map<string, number>} */
  const counts = new Map();
  x.forEach((_, f) => {
    const earlier = counts.get(`${x[f]} ${y[f]}`) || 0;
    counts.set(`${x[f]} ${y[f]}`, earlier + 1);
    discs.x[f] += 1.7 * radius * (earlier % 4);
    discs.y[f] += 1.7 * radius * Math.floor(earlier / 4);
  });
  return discs;
};

/**
 * @type {(pen: Pen, x: number, y: number, radius: number, colour: string, fill: boolean) => void}
 */
const markRadius = (pen, x, y, radius, colour, fill) => {
  Object.assign(pen, {fillStyle: colour + '0e', strokeStyle: colour + 'aa', lineWidth: 1});
  traceDisc(pen, x, y, radius);
  if (fill) pen.fill();
  pen.stroke();
};

/** @type {(scene: Scene) => void} */
const drawRadii = ({pen, view, plan: {reach}, step, colours, selected, clients, hubs}) => {
  const radii = hubs.x.map(() => reach && reach.round ? reach.radius * view.scale : 0);
  if (!reach || !reach.round) {
    step.owners.forEach((f, j) => {
      if (f >= 0)
        radii[f] =
            Math.max(radii[f], Math.hypot(clients.x[j] - hubs.x[f], clients.y[j] - hubs.y[f]) || 0);
    });
  }
  radii.forEach((radius, f) => {
    if (selected < 0 || f === selected)
      markRadius(pen, hubs.x[f], hubs.y[f], radius, colours[f], radii.length <= 200);
  });
};

/** @type {(scene: Scene) => void} */
const drawMoves = ({pen, view, plan, step, selected}) =>
    step.facilities.forEach(({from, dot}, f) => {
      if (from < 0 || dot < 0 || from === dot) return;
      const {x, y} = plan.routes[`${from} ${dot}`] ||
          {x: [plan.x[from], plan.x[dot]], y: [plan.y[from], plan.y[dot]]};
      if (x.some((value) => value === null || isNaN(value))) return;
      pen.globalAlpha = selected < 0 || f === selected ? 1 : 0.25;
      markMove(
          pen, x.map((value) => view.left(value)), y.map((value) => view.top(value)),
          discRadius(plan, step) + 2);
      pen.globalAlpha = 1;
    });

/** @type {(scene: Scene) => void} */
const drawFacilities = ({pen, view, plan, step, colours, selected, discs: {x, y}, lettering}) => {
  const radius = discRadius(plan, step);
  const shown = step.facilities.map((_, f) => f)
                    .filter((f) => step.facilities[f].dot >= 0 && view.shows(x[f], y[f], 12))
                    .sort((f, g) => Number(f === selected) - Number(g === selected));
  const beyond = step.facilities.filter((_, f) => isFinite(x[f])).length - shown.length;
  if (beyond > 0) {
    const text = `${figure(beyond)} more beyond this view`;
    const width = lettering.measure(text, '11px');
    markDisc(pen, 16, 16, 4, '#fff');
    lettering.write(text, 26 + width / 2, 16, INK);
  }
  /** @type {(f: number) => boolean} */
  const fits = (f) => radius > 9 && lettering.measure(step.facilities[f].name, 'bold 11px') < 17;
  for (const f of shown) {
    if (f === selected)
      markDisc(pen, x[f], y[f], radius + 5, '#fff');
    else if (radius > 3)
      markDisc(pen, x[f], y[f], radius + 1.2, '#fff', '#fff');
    markDisc(pen, x[f], y[f], radius, colours[f]);
    if (radius > 3) lettering.reserve(x[f], y[f], radius);
    if (!fits(f)) continue;
    pen.fillStyle = letteringOn(colours[f]);
    pen.fillText(step.facilities[f].name, x[f], y[f] + 0.5);
  }
  if (shown.length > 150) return;
  for (const f of shown.reverse()) {
    if (fits(f)) continue;
    const letters = [...step.facilities[f][plan.groups ? 'place' : 'name']];
    const text = letters.length > 24 ? letters.slice(0, 23).join('') + '…' : letters.join('');
    lettering.measure(text, 'bold 11px');
    lettering.writeBeside(text, x[f], y[f], INK, radius + (f === selected ? 5 : 1));
  }
};
