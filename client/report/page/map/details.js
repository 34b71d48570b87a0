
// What the map says in words: of the dot that is pointed at, and of the chosen facility.

/** @type {(plan: Plan, one: Facility) => string} */
const facilityPhrase = (plan, one) =>
    plan.groups ? `the group of ${one.place}` : `facility ${one.name} at ${one.place}`;

/** @type {(plan: Plan, step: Step, j: number) => string} */
const describeClient = (plan, step, j) => {
  const name = plan.names[plan.groups ? j : step.dots[j]] || 'This client';
  if (j in step.shared) {
    const parts = step.shared[j].map(
        ([f, demand]) => `${figure(demand)} ${
            f < 0 ? 'unserved' : 'to ' + facilityPhrase(plan, step.facilities[f])}`);
    return `${name} is split: ${parts.join(', ')}`;
  }
  const owner = step.facilities[step.owners[j]];
  const far = isFinite(step.distances[j]) && `${distanceText(step.distances[j], plan.unit)} away`;
  return name + (step.demands.length > 0 ? `, with demand ${figure(step.demands[j])},` : '') +
      (owner ? ` belongs to ${facilityPhrase(plan, owner)}` :
           plan.reach ? ' is missed' :
                        ' is not served') +
      (!far      ? '' :
           owner ? `, ${far}` :
                   `; the nearest facility is ${far}`);
};

/** @type {(plan: Plan, t: number, f: number) => [string, string][]} */
const facilityFacts = (plan, t, f) => {
  const {facilities} = plan.steps[t];
  const one = facilities[f];
  if (one.dot < 0) return [['Site', one.place]];
  const all = sum(facilities.map(({demand}) => demand));
  /** @type {[string, string][]} */
  const facts = plan.groups ? [['Members', figure(one.demand)]] : [
    ['Site', one.place],
    ['Demand', figure(one.demand) + (all > 0 ? ` (${figure(100 * one.demand / all, 2)}%)` : '')]
  ];
  if (one.demand > 0) {
    facts.push(
        ['Mean distance', distanceText(one.load / one.demand, plan.unit)],
        ['Farthest', distanceText(one.radius, plan.unit)]);
  }
  if (one.size !== undefined) {
    facts.push(['Size', `${figure(one.size)} ${plan.limits ? plan.limits.unit : ''}`.trim()]);
    if (one.least) facts.push(['Minimum', figure(one.least)]);
    if (one.most !== undefined)
      facts.push(
          ['Capacity', figure(one.most) + (one.most > 0 ? `, ${percentUsed(one)}% used` : '')]);
  }
  if (one.from >= 0 && one.from !== one.dot) {
    const before =
        plan.steps[(t || plan.steps.length) - 1].facilities.find(({dot}) => dot === one.from);
    facts.push(
        ['Came from', before ? before.place : plan.names[one.from] || 'its start'],
        ['Moved', distanceText(one.moved, plan.unit)]);
  }
  return facts;
};

/** @type {(plan: Plan, t: number, f: number) => void} For -1 it closes them. */
const showFacilityDetails = (plan, t, f) => {
  const list = byId('map-facts');
  byId('map-details').hidden = f < 0;
  list.textContent = '';
  if (f < 0) return;
  const {name, place} = plan.steps[t].facilities[f];
  byId('map-chosen').textContent = plan.groups ? `The group of ${place}` :
      /^\d+$/.test(name) ? `Facility ${name}` :
                           name;
  for (const [what, value] of facilityFacts(plan, t, f)) {
    append(list, 'dt', what);
    append(list, 'dd', value);
  }
};
