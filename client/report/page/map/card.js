
// The card of the map, with its player, its choice of view and its notes.

const MAP_NOTES = {
  earth: 'North is up.',
  plane: 'The scale is in the units of x and y.',
  features: 'The map shows the first two features, and the scale is in their units.',
  sketch: 'There are no positions, so this is a sketch from the distances, and not to scale.',
  none: 'There are no positions, so members are drawn around their centre.',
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

/** @type {(plan: Plan, map: PlanMap) => void} */
const addMapViews = (plan, map) => {
  const together = /** @type {HTMLInputElement} */ (byId('map-together').firstElementChild);
  byId('map-views').hidden = plan.rivals.length === 0;
  together.onchange = () => map.compare(map.gains, together.checked);
  for (const rival of [null, ...plan.rivals]) {
    const label = append(byId('map-choices'), 'label', '', rival ? '' : 'map-current');
    const radio = /** @type {HTMLInputElement} */ (append(label, 'input'));
    Object.assign(
        radio, {type: 'radio', name: 'view', value: rival ? rival.name : '', checked: !rival});
    label.append(rival ? `Gains and losses against ${rival.name}` : 'Who serves whom');
    radio.onchange = () => {
      for (const other of byId('map-choices').children)
        other.classList.toggle('map-current', other === label);
      byId('map-together').hidden = !rival || plan.steps.length === 1;
      map.compare(rival && new Gains(plan, rival), together.checked && plan.steps.length > 1);
    };
  }
};

/**
 * `choose` gets the step that the reader asks for. `show` draws a step, and `select` gives the
 * details of one of its facilities.
 * @type {(plan: Plan, colours: string[][], choose: (t: number) => void) =>
 *     {show: (t: number) => void, select: (f: number) => void}}
 */
const addMap = (plan, colours, choose) => {
  byId('map-card').hidden = false;
  byId('map-note').textContent =
      [MAP_NOTES[plan.map], backdropNote(plan.backdrop), plan.credit].filter(Boolean).join(' ');
  addPlayer(plan.steps.length, choose);
  const map = new PlanMap(plan, colours);
  addMapViews(plan, map);
  listenToPointers(map);
  listenToKeys(map);
  new ResizeObserver(() => {
    map.measure();
    map.redraw();
  }).observe(map.canvas);
  window.addEventListener('beforeprint', () => map.print(true));
  window.addEventListener('afterprint', () => map.print(false));
  return {
    show: (t) => {
      /** @type {HTMLInputElement} */ (byId('slider')).value = String(t);
      byId('step-label').textContent = stepName(plan, t);
      map.show(t);
    },
    select: (f) => map.select(f),
  };
};
