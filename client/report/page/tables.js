// The tables: who stands where, who moves, and who is served worst.

const MOST_ROWS = 500;

/**
 * Its head, its cell, and a class if that is not "number" for a number and "text" otherwise.
 * @template Row
 * @typedef {[string, (row: Row, i: number) => string|number, string?]} Column
 */

/**
 * Fills the card of the table `id`. `all` is the count where the rows are only the first, `paper`
 * how many are printed, and `file` where the rest are.
 * @type {<Row>(id: string, title: string, columns: Column<Row>[], rows: Row[], more?: {note?:
 *     string, all?: number, paper?: number, file?: string, colour?: (row: Row, i: number) =>
 *     string, choose?: (row: Row, i: number) => void}) => void}
 */
const fillTable =
    (id, title, columns, rows,
     {note = '', all = rows.length, paper = 12, file, colour, choose} = {}) => {
      byId(`${id}-card`).hidden = false;
      byId(`${id}-title`).textContent = title;
      const table = byId(id);
      table.textContent = '';
      const styles = columns.map(
          ([, cell, style]) => style ||
              (rows.length > 0 && typeof cell(rows[0], 0) === 'number' ? 'number' : 'text'));
      const top = append(table, 'tr');
      columns.forEach(
          ([head], c) => append(top, 'th', head, styles[c]).setAttribute('scope', 'col'));
      const shown = rows.slice(0, MOST_ROWS);
      shown.forEach((one, i) => {
        const row = append(table, 'tr', '', i < paper ? '' : 'minor');
        columns.forEach(([, cell], c) => {
          const value = cell(one, i);
          const text = typeof value === 'string' ? value : isNaN(value) ? '' : figure(value, 5);
          const box = append(row, 'td', c === 0 && choose ? '' : text, styles[c]);
          if (text.length > 30) box.title = text;
          if (c === 0 && choose) append(box, 'button', text, 'link').onclick = () => choose(one, i);
        });
        if (colour) prependSwatch(row.children[0], colour(one, i));
      });
      const foot = byId(`${id}-note`);
      foot.textContent = note && `${note} `;
      /** @type {(count: number, style: string) => void} */
      const tellCut = (count, style) => {
        if (count < all)
          append(
              foot, 'span',
              `The first ${figure(count)} of ${figure(all)}${
                  file ? `; ${file} has them all` : ''}.`,
              style);
      };
      tellCut(shown.length, 'minor');
      tellCut(paper, 'printed');
    };

/** @type {(head: string, unit: string) => string} Tables have little room. */
const measured = (head, unit) => titled(head, unit === 'minutes' ? 'min' : unit);

/** @type {(distance: number) => string} */
const distanceCell = (distance) => isNaN(distance) ? '' : distanceText(distance, '');

/**
 * What a facility or a site serves, and its limits.
 * @type {(plan: Plan, size: string) => Column<Facility|Site>[]}
 */
const serviceColumns = ({limits, unit, groups, reach, steps}, size) => {
  /** @type {Column<Facility|Site>[]} */
  const columns =
      [[groups    ? 'Members' :
            reach ? 'Demand in reach' :
                    'Demand',
        (one) => one.demand]];
  if (limits) columns.push([size, (one) => Number(one.size)]);
  if (limits && limits.least) columns.push(['Minimum', (one) => Number(one.least)]);
  if (limits && limits.most)
    columns.push(['Capacity', (one) => Number(one.most)], ['Used (%)', percentUsed]);
  if (reach && reach.radius === 0) return columns;
  if (steps.length === 1)
    columns.push([measured('Total distance', unit), (one) => distanceCell(one.load), 'number']);
  columns.push(
      [measured('Mean', unit), (one) => distanceCell(one.load / one.demand), 'number'],
      [measured('Farthest', unit), (one) => distanceCell(one.radius), 'number']);
  return columns;
};

/**
 * @type {(plan: Plan, t: number, colours: string[], select: (t: number, f: number) => void) =>
 *     void}
 */
const showFacilities = (plan, t, colours, select) => {
  const single = plan.steps.length === 1;
  const positions = new Map(plan.chosen.map((site) => [site.facility, site.position]));
  /** @type {Column<Facility>[]} */
  const columns = plan.groups ? [['Centre', (one) => one.place]] :
                                [['Facility', (one) => one.name], ['Site', (one) => one.place]];
  if (single && plan.chosen.some((site) => site.position))
    columns.push(['Position', (_, f) => positions.get(f) || '']);
  columns.push(...serviceColumns(plan, 'Size'));
  if (plan.moves && (!single || plan.initial.length > 0))
    columns.push([measured('Moved', plan.unit), (one) => distanceCell(one.moved), 'number']);
  fillTable(
      'table',
      single && !plan.groups ? 'The chosen sites' :
                               `${plan.groups ? 'Groups' : 'Facilities'}: ${stepName(plan, t)}`,
      columns, plan.steps[t].facilities, {
        paper: single ? 25 : 12,
        file: plan.groups ? 'groups.csv' : 'schedule.csv',
        colour: (_, f) => colours[f],
        choose: (_, f) => select(t, f)
      });
  byId('table-card').classList.toggle('minor', !single);
};

/**
 * "07:00–19:00, 22:00–24:00".
 * @type {(plan: Plan, steps: number[]) => string}
 */
const spansText = (plan, steps) => {
  const count = plan.steps.length;
  const daily = timeTitle([plan.steps[0].label]) === 'Time of day';
  if (steps.length === count) return daily ? 'all day' : 'throughout';
  const starts = steps.filter((t, i) => steps[i - 1] !== t - 1);
  if (starts.length > 2 || !plan.steps[0].label) return `${steps.length} of ${count} steps`;
  const ends = steps.filter((t, i) => steps[i + 1] !== t + 1);
  const last = daily && plan.steps[0].label.startsWith('00:00') ? '24:00' : 'end';
  return starts
      .map(
          (t, i) =>
              `${stepName(plan, t)}–${ends[i] + 1 < count ? stepName(plan, ends[i] + 1) : last}`)
      .join(', ');
};

/** @type {(plan: Plan, select: (t: number, f: number) => void) => void} */
const showSites = (plan, select) => {
  /** @type {Column<Site>[]} */
  const columns = [['Site', (site) => site.place]];
  if (plan.chosen.some((site) => site.position))
    columns.push(['Position', (site) => site.position]);
  columns.push(
      ['Staffed', (site) => spansText(plan, site.steps)], ...serviceColumns(plan, 'Largest size'));
  fillTable(
      'sites', 'The chosen sites', columns, plan.chosen,
      {paper: 8, file: 'schedule.csv', choose: (site) => select(site.steps[0], site.facility)});
};

/** @type {(plan: Plan, colours: string[][], select: (t: number, f: number) => void) => void} */
const showMoves = (plan, colours, select) => {
  /** @type {(move: Move, f: number) => string} */
  const name = (move, f) => plan.steps[move.step].facilities[f].name;
  /** @type {Column<Move>[]} */
  const columns = [
    [
      'Facility',
      (move) => name(move, move.facility) +
          (move.was === move.facility ? '' : ` (was ${name(move, move.was)})`)
    ],
    ['From', (move) => move.from === undefined ? 'off duty' : move.from],
    ['To', (move) => move.to === undefined ? 'off duty' : move.to],
    [measured('Distance', plan.unit), (move) => distanceCell(move.distance), 'number'],
  ];
  if (plan.steps.length > 1)
    columns.splice(1, 0, ['Time', (move) => stepName(plan, move.step), 'time']);
  const relay = plan.orders.first.some((move) => move.was !== move.facility);
  fillTable('moves', 'Who goes where', columns, plan.orders.first, {
    note: relay ? 'When the plan begins again, some facilities take over from others.' : '',
    all: plan.orders.count,
    paper: 6,
    file: 'moves.csv',
    colour: (move) => colours[move.step][move.facility],
    choose: (move) => select(move.step, move.facility)
  });
};

/** @type {(plan: Plan) => void} */
const showWorst = (plan) => {
  /** @type {Column<Client>[]} */
  const columns = [['Place', (one) => one.name]];
  if (plan.worst[0].position) columns.push(['Position', (one) => one.position, 'text minor']);
  if (plan.steps.length > 1) columns.push(['Time', (one) => stepName(plan, one.step), 'time']);
  columns.push(
      ['Demand', (one) => one.demand, 'number minor'],
      [
        'Served from',
        (one) => one.facility >= 0 ? plan.steps[one.step].facilities[one.facility].place :
            plan.reach             ? 'out of reach' :
                                     'unserved'
      ],
      [measured('Distance', plan.unit), (one) => distanceCell(one.distance), 'number']);
  if (plan.worst[0].today !== undefined)
    columns.push(['Today', (one) => distanceCell(Number(one.today)), 'number']);
  fillTable('worst', 'Who is served worst', columns, plan.worst, {paper: 6});
};
