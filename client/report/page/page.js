// Puts the page together.

/** @type {Record<string, string>} */
const TITLES = {
  dynamic_k_median: 'Where the facilities should stand',
  mobile_facility_location: 'Who goes where',
  dynamic_coverage: 'Reaching the most demand',
  fewest_sites: 'The fewest sites',
  dynamic_k_supplier: 'Keeping the farthest client near',
  lower_bounded_k_supplier: 'Sites with a minimum size',
  lower_bounded_sum_of_radii: 'Sites with a minimum size',
  min_load: 'Fair workloads',
  dynamic_facility_location: 'Groups and their centres',
  dynamic_sum_of_radii: 'Groups and their radii',
};

/** @type {(story: Story) => string} */
const titleOf = ({problem, plan, sweep}) => {
  if (!plan) return sweep ? 'What each further facility buys' : 'How the plan does on other days';
  return problem === 'dynamic_facility_location' && !plan.groups ? 'Which sites to open' :
                                                                   TITLES[problem];
};

/** @type {(story: Story, figures: Figures) => string} */
const describe = ({plan}, {demand, steps, unit, sides}) => {
  const count = plan && !plan.groups ? plan.steps[0].facilities.length : 0;
  return [
    plan && plan.groups ? `${figure(plan.names.length)} members` :
                          `A demand of ${figure(demand, 7)}`,
    count > 0 ? `, served by ${figure(count)} ${count === 1 ? 'facility' : 'facilities'}` : '',
    steps.length > 1 ? `, in ${figure(steps.length)} steps${steps[0] && ` from ${steps[0]}`}.` :
                       '.',
    unit || sides[0].quantiles.length === 0 || (plan && plan.map === 'none') ?
        '' :
        ' Distances are in the unit of the file.',
    plan && plan.limits && plan.limits.unit ? ` Sizes and limits are ${plan.limits.unit}.` : '',
  ].join('');
};

/**
 * `paper` is how many are printed.
 * @type {(id: string, texts: string[], paper: number) => void}
 */
const fillList = (id, texts, paper) => {
  texts.forEach(
      (text, i) => append(
          append(
              byId(id), 'li', '',
              (text.includes('   ') ? 'columns' : '') + (i < paper ? '' : ' minor')),
          'span', text));
  if (texts.length > paper)
    append(
        byId(id), 'li', `And ${texts.length - paper} more, which the report shows on a screen.`,
        'printed');
  (document.getElementById(`${id}-card`) || byId(id)).hidden = texts.length === 0;
};

/** @type {(story: Story, figures: Figures, plan: Plan) => void} */
const showPlan = (story, figures, plan) => {
  const colours = chooseColours(plan);
  /** @type {((t: number) => void)[]} */
  const views = [];
  let shown = -1;
  /** @type {(t: number) => void} */
  const show = (t) => {
    if (t !== shown) views.forEach((view) => view(shown = t));
  };
  const map = addMap(plan, colours, show);
  /** @type {(t: number, f?: number) => void} */
  const select = (t, f) => {
    show(t);
    if (f === undefined) return;
    map.select(f);
    byId('map-card').scrollIntoView({block: 'nearest'});
  };
  views.push(map.show, (t) => showFacilities(plan, t, colours[t], select));
  const several = plan.steps.length > 1;
  if (several) views.push(addStepChart(story, figures, show));
  if (plan.limits) views.push(addLimitChart(plan, colours[0], show));
  if (!several && !plan.limits) addFacilityChart(story, plan, colours[0]);
  if (several) byId('side').append(byId('table-card'));
  if (plan.groups) views.push(addTimeline(plan, colours, show));
  if (plan.groups) addGroupFigures(plan);
  if (several && plan.moves) views.push(addRoster(plan, colours, select));
  if (several && !plan.groups) showSites(plan, select);
  if (plan.orders.count > 0) showMoves(plan, colours, select);
  if (plan.worst.length > 0) showWorst(plan);
  showCosts(story, plan);
  if (several) views.push(addCostChart(story, plan, show));
  show(0);
};

/** @type {(story: Story) => void} */
const showStory = (story) => {
  const {figures, plan, sweep} = story;
  document.title = `${story.file}: Relocus`;
  byId('title').textContent = titleOf(story);
  byId('subtitle').textContent = `${story.file}. ${figures ? describe(story, figures) : ''}`;
  byId('verdict').textContent = story.verdict.join(' ');
  byId('claims').textContent = story.claims.join(' ');
  fillList('warnings', story.warnings, 2);
  fillList('remarks', story.remarks, 5);
  fillList('facts', story.facts, 0);
  if (sweep)
    (story.problem === 'dynamic_coverage' ? showCoverageSweep : showSweep)(sweep, story.unit);
  if (!figures) return;
  byId('map-card').hidden = !plan;
  showAnswers(figures);
  addCurves(figures);
  addHeldOutCharts(story, figures.unit);
  if (plan)
    showPlan(story, figures, plan);
  else if (figures.steps.length > 1)
    addStepChart(story, figures);
};

readStory()
    .then(showStory)
    .catch((error) => {
      byId('title').textContent = `This report cannot be shown: ${
          error.message}. The CSV files beside it hold the same plan.`;
      console.error(error);
    })
    .finally(() => document.body.removeAttribute('aria-busy'));
