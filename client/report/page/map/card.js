// The card of the map, with its player and notes.

/** @typedef {{}} Backdrop */

const MAP_NOTES = {
  earth: 'North is up. ',
  plane: '',
  features: 'The map shows the first two features. ',
  sketch: 'There are no positions, so this is a sketch from the distances, and not to scale. ',
  none: 'There are no positions, so members are drawn around their centre. ',
};

/** @type {(steps: number, show: (t: number) => void) => void} */
const addPlayer = (steps, show) => {
  const slider = /** @type {HTMLInputElement} */ (byId('slider'));
  const play = byId('play');
  byId('player').hidden = steps === 1;
  slider.max = String(steps - 1);
  slider.oninput = () => show(slider.valueAsNumber);
  let timer = 0;
  play.onclick = () => {
    clearInterval(timer);
    timer = timer ? 0 :
                    setInterval(
                        () => show((slider.valueAsNumber + 1) % steps),
                        Math.max(100, Math.min(800, 20000 / steps)));
    play.textContent = timer ? 'Pause' : 'Play';
  };
};

/**
 * `choose` gets the step that the reader asks for. `show` draws a step, and `select` gives the
 * details of one of its facilities.
 * @type {(plan: Plan, colours: string[][], choose: (t: number) => void) =>
 *     {show: (t: number) => void, select: (f: number) => void}}
 */
const addMap = (plan, colours, choose) => {
  const {reach} = plan;
  byId('map-card').hidden = false;
  byId('map-note').textContent = MAP_NOTES[plan.map] +
      (reach && !reach.round ? 'Each circle ends at the farthest client served. ' : '') +
      (plan.steps.some((step) => Object.keys(step.shared).length > 0) ?
           'A ring marks demand that is split. ' :
           '') +
      'Drag to move, scroll or pinch to zoom, and point at a dot to name it.' +
      (plan.credit && ` ${plan.credit}`);
  const map = new PlanMap(plan, colours);
  addPlayer(plan.steps.length, choose);
  window.addEventListener('resize', () => map.redraw());
  return {
    show: (t) => {
      /** @type {HTMLInputElement} */ (byId('slider')).value = String(t);
      byId('step-label').textContent = stepName(plan, t);
      map.show(t);
    },
    select: (f) => byId('readout').textContent = plan.steps[map.t].facilities[f].place,
  };
};
