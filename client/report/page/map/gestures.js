
// The mouse, fingers and keys on the map. None of them takes the scrolling of the page away.

/** @type {(map: PlanMap) => void} */
const listenToPointers = (map) => {
  const {canvas, view} = map;
  /** @type {Map<number, PointerEvent>} */
  const fingers = new Map();
  let dragged = false;
  /** @type {(event: MouseEvent) => [number, number]} */
  const pixel = (event) => {
    const {left, top} = canvas.getBoundingClientRect();
    return [event.clientX - left, event.clientY - top];
  };
  /** @type {(a: PointerEvent, b: PointerEvent) => number} */
  const apart = (a, b) => Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY) + 1;
  canvas.onpointerdown = (event) => {
    if (event.button !== 0) return;
    dragged = fingers.size > 0;
    fingers.set(event.pointerId, event);
    canvas.setPointerCapture(event.pointerId);
  };
  canvas.onpointercancel = (event) => fingers.delete(event.pointerId);
  canvas.onpointerup = (event) => {
    if (!fingers.delete(event.pointerId) || dragged) return;
    map.select(map.facilityAt(...pixel(event), event.pointerType === 'touch' ? 22 : 13));
    map.describe(...pixel(event));
  };
  canvas.onpointermove = (event) => {
    const before = fingers.get(event.pointerId);
    if (!before) return map.describe(...pixel(event));
    const [right, down] = [before.clientX - event.clientX, before.clientY - event.clientY];
    // A finger that sets off up or down is about to scroll the page.
    const scrolls = event.pointerType === 'touch' && Math.abs(down) > Math.abs(right);
    if (!dragged && (scrolls || Math.hypot(right, down) < 6)) return;
    const other = [...fingers.values()].find((finger) => finger !== before);
    dragged = true;
    fingers.set(event.pointerId, event);
    view.pan(right / fingers.size, down / fingers.size);
    if (other) {
      const [a, b] = [pixel(event), pixel(other)];
      view.zoom(apart(event, other) / apart(before, other), (a[0] + b[0]) / 2, (a[1] + b[1]) / 2);
    }
    map.glide();
  };
  canvas.addEventListener('touchmove', (event) => {
    if (event.targetTouches.length > 1 && event.cancelable) event.preventDefault();
  }, {passive: false});
  canvas.ondblclick = (event) => {
    view.zoom(2, ...pixel(event));
    map.redraw();
  };
  // A pinch on a touchpad comes as a wheel with Ctrl.
  canvas.addEventListener('wheel', (event) => {
    if (!event.ctrlKey && !event.metaKey) {
      byId('readout').textContent = 'Hold Ctrl or ⌘ to zoom with the wheel.';
      return;
    }
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
    view.zoom(Math.exp(-Math.max(-30, Math.min(30, pixels)) / 100), ...pixel(event));
    map.glide();
  }, {passive: false});
};

/** @type {(map: PlanMap) => void} */
const listenToKeys = (map) => {
  const {view} = map;
  /** @type {Record<string, () => void>} */
  const actions = {
    'arrowleft': () => view.pan(-60, 0),
    'arrowright': () => view.pan(60, 0),
    'arrowup': () => view.pan(0, -60),
    'arrowdown': () => view.pan(0, 60),
    '+': () => view.zoom(1.6),
    '=': () => view.zoom(1.6),
    '-': () => view.zoom(1 / 1.6),
    '0': () => map.fit(true),
    'n': () => map.walk(1),
    'p': () => map.walk(-1),
    'escape': () => map.select(-1),
  };
  /** @type {(key: string) => void} */
  const act = (key) => {
    actions[key]();
    map.glide();
  };
  byId('map-frame').onkeydown = (event) => {
    const key = event.key.toLowerCase();
    if (!(key in actions) || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    if (key === 'escape') map.canvas.focus();
    act(key);
  };
  byId('zoom-in').onclick = () => act('+');
  byId('zoom-out').onclick = () => act('-');
  byId('fit').onclick = () => act('0');
  byId('map-close').onclick = () => {
    map.canvas.focus({preventScroll: true});
    act('escape');
  };
};
