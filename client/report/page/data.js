// From the text in the page to a Story.

/** @type {(values: (number|null)[]) => void} */
const restoreNaN = (values) => values.forEach((value, i) => value === null && (values[i] = NaN));

/**
 * Positions come in grains. A client's dot comes as 0 if it is the next that no client has had, and
 * otherwise counts from 1. A rival's distance comes as -1 if it is the plan's.
 * @type {(plan: Plan) => void}
 */
const restorePlan = (plan) => {
  for (const values of [plan.x, plan.y])
    values.forEach((value, i) => value !== null && (values[i] = value * plan.grain));
  let fresh = 0;
  for (const step of plan.steps) {
    step.dots = step.dots.map((code) => code === 0 ? fresh++ : code - 1);
    restoreNaN(step.distances);
  }
  for (const rival of plan.rivals) {
    rival.steps.forEach(
        (step, t) => step.distances = step.distances.map(
            (distance, j) => distance < 0 ? plan.steps[t].distances[j] : distance));
  }
};

/** @type {(packed: string) => Promise<Story>} */
const unpack = (packed) => {
  const text = atob(packed);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; ++i) bytes[i] = text.charCodeAt(i);
  const {DecompressionStream} = /** @type {any} */ (window);
  if (!DecompressionStream) throw new Error('this browser is too old for so large a plan');
  const stream = /** @type {any} */ (new Blob([bytes]).stream());
  return new Response(stream.pipeThrough(new DecompressionStream('deflate'))).json();
};

/** @type {() => Promise<Story>} */
const readStory = async () => {
  const data = JSON.parse(String(byId('data').textContent));
  /** @type {Story} */
  const story = typeof data === 'string' ? await unpack(data) : data;
  if (story.plan) restorePlan(story.plan);
  story.trials.forEach((trial) => restoreNaN(trial.days));
  if (story.figures) {
    story.figures.answers.forEach((answer) => restoreNaN(answer.values));
    for (const side of story.figures.sides)
      [side.quantiles, side.means, side.farthest, side.shares].forEach(restoreNaN);
  }
  return story;
};
