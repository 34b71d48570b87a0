
// The map of one step. The backdrop has a canvas of its own, beneath that of the plan.

/**
 * @typedef {object} Scene What the drawing of one frame needs. Its spots are in pixels.
 * @property {Pen} pen
 * @property {MapView} view
 * @property {Lettering} lettering
 * @property {Plan} plan
 * @property {Step} step
 * @property {string[]} colours By facility.
 * @property {number} selected A facility, or -1.
 * @property {Spots} clients
 * @property {Spots} hubs Where the facilities stand.
 * @property {Spots} discs Where they are drawn.
 */

// With more dots or vertices, a drag shifts the last picture until it pauses.
const MOST_DRAWN_LIVE = 12000;
// Width, height and resolution on paper. map.css has the same proportions.
const PRINTED_MAP = [900, 475, 2.5];

class PlanMap {
  /**
   * @param {Plan} plan
   * @param {string[][]} colours
   */
  constructor(plan, colours) {
    this.plan = plan;
    this.colours = colours;
    this.canvas = /** @type {HTMLCanvasElement} */ (byId('map'));
    this.ground = /** @type {HTMLCanvasElement} */ (byId('map-ground'));
    this.view = new MapView();
    const [x, y] = [plan.x, plan.y].map(
        (values) => new Float64Array(values.length)
                        .map((_, i) => values[i] === null ? NaN : Number(values[i])));
    this.dots = {x, y};
    this.mostDemand = largest(plan.steps.map((step) => largest(step.demands))) || 1;
    this.sheets = sheetsOf(plan.backdrop);
    /** @type {MapLayer[]} */
    this.layers = [
      ...planLayers(plan),
      {name: 'Rival', title: '', only: 'gains', sample: (pen) => markRival(pen, 0, 0, 5.5)},
      ...this.sheets.map(
          ([name, title, sheet]) =>
              ({name, title, sample: (/** @type {Pen} */ pen) => sheet.drawSample(pen)}))
    ];
    /** @type {Gains|null} */
    this.gains = null;
    this.together = false;  // Whether the gains are those of all steps.
    this.t = 0;
    this.selected = -1;
    this.clients = this.hubs = this.spots([]);
    /** @type {Scene|null} The last that was drawn. */
    this.scene = null;
    /** @type {{view: MapView, pictures: HTMLCanvasElement[]}|null} That scene, during a drag. */
    this.still = null;
    this.drawn = new MapView();  // The view of that scene.
    this.groundStale = true;
    this.printing = false;
    this.request = this.pause = 0;
    const {earth} = plan.backdrop;
    this.tiles = earth && new MapTiles(earth, () => {
                   this.groundStale = true;
                   if (!this.still) this.redraw();
                 });
    this.measure();
    this.compare(null, false);
    this.show(0);
    this.fit(false);
  }

  /** @type {(dots: ArrayLike<number>) => Spots} */
  spots(dots) {
    const [x, y] = [this.dots.x, this.dots.y].map(
        (values) =>
            new Float64Array(dots.length).map((_, i) => dots[i] < 0 ? NaN : values[dots[i]]));
    return {x, y};
  }

  /** The dots at which a facility stands in any step. */
  sitesInUse() {
    return [...new Set(this.plan.steps.flatMap((step) => step.facilities.map((one) => one.dot)))];
  }

  /** @type {(name: string) => boolean} */
  has(name) {
    return this.offered().some((layer) => layer.name === name && !layer.off);
  }

  offered() {
    return this.layers.filter(({only}) => !only || only === (this.gains ? 'gains' : 'service'));
  }

  /** Takes the size of the canvas on the screen, or that for paper. */
  measure() {
    const {clientWidth, clientHeight} = this.canvas;
    const [width, height, ratio] =
        this.printing ? PRINTED_MAP : [clientWidth, clientHeight, Math.min(devicePixelRatio, 2)];
    if (width > 0 && height > 0) this.view.resize(width, height, ratio);
  }

  /** @type {(printing: boolean) => void} */
  print(printing) {
    this.printing = printing;
    this.measure();
    this.draw();
  }

  /** @type {(t: number) => void} */
  show(t) {
    const {plan} = this;
    const step = plan.steps[t];
    const stays =
        t === this.t || (plan.moves && !plan.groups && this.selected < step.facilities.length);
    this.t = t;
    [this.clients, this.hubs] = plan.map === 'none' ?
        layOutByGroup(step, this.colours[t]) :
        [this.spots(step.dots), this.spots(step.facilities.map((one) => one.dot))];
    if (plan.map === 'none' && !this.view.moved) this.fit(true);
    byId('readout').textContent = '';
    this.explain();
    this.select(stays ? this.selected : -1);
  }

  /** @type {(gains: Gains|null, together: boolean) => void} Without gains: who serves whom. */
  compare(gains, together) {
    this.gains = gains;
    this.together = together;
    const marks = /** @type {MapLayer} */ (this.layers.find(({name}) => name === 'Rival'));
    marks.title =
        gains ? `Facility ${gains.rival.name === 'today' ? 'today' : 'if none moved'}` : '';
    const others = {
      name: 'Elsewhen',
      title: 'Its site in another step',
      sample: (/** @type {Pen} */ pen) => markDisc(pen, 0, 0, 3.5, INK, '#fff')
    };
    this.layers = this.layers.filter(({name}) => name !== others.name);
    if (gains && together) this.layers.splice(1, 0, others);
    fillMapLegend(this.offered(), () => {
      this.groundStale = true;
      this.redraw();
    });
    this.explain();
    this.redraw();
  }

  /** Brings the caption and the key up to date. */
  explain() {
    const {plan, gains} = this;
    const all = gains && this.together;
    const when = plan.steps.length === 1 ? '' :
        all                              ? `, all ${plan.steps.length} steps together` :
                                           `, ${stepName(plan, this.t)}`;
    if (gains) gains.choose(all ? -1 : this.t);
    byId('map-caption').textContent = gains ?
        `Change in distance against ${gains.rival.name}${when}, by share of the demand` :
        `${plan.groups ? 'The groups' : 'Who serves whom'}${when}`;
    byId('map-caption').classList.toggle('map-printed', !gains);
    fillGainsKey(gains);
  }

  /** @type {(all: boolean) => void} Frames all dots, or all but strays. */
  fit(all) {
    const {plan} = this;
    const dots = plan.map === 'none' ? this.clients : this.dots;
    const most = boxAround(dots, all ? 0 : 0.005);
    const stations = plan.rivals.flatMap((rival) => rival.steps.flatMap((step) => step.dots));
    const sites = this.spots(plan.map === 'none' ? [] : [...this.sitesInUse(), ...stations]);
    this.view.fit(widenedBox(widenedBox(most, dots, 0.04), sites, 0.25));
    this.redraw();
  }

  /** @type {(f: number) => void} -1 for none. The view follows a facility that is new. */
  select(f) {
    const {view, hubs} = this;
    const [left, top] = [view.left(hubs.x[f]), view.top(hubs.y[f])];
    if (f !== this.selected && isFinite(left) && !view.shows(left, top, -4))
      view.pan(left - view.width / 2, top - view.height / 2);
    showFacilityDetails(this.plan, this.t, this.selected = f);
    byId('map-details').classList.toggle('map-aside', view.left(hubs.x[f]) < view.width / 2);
    this.redraw();
  }

  /** @type {(by: number) => void} To the next facility, or for -1 to the one before. */
  walk(by) {
    const {length} = this.plan.steps[this.t].facilities;
    if (length > 0) this.select((Math.max(this.selected, by > 0 ? -1 : 0) + by + length) % length);
  }

  /** @type {(left: number, top: number, within: number) => number} -1 if there is none. */
  facilityAt(left, top, within) {
    if (!this.scene || !this.has('Facilities')) return -1;
    const {x, y} = this.scene.discs;
    return nearestPixel(x.length, (f) => (x[f] - left) ** 2 + (y[f] - top) ** 2, within);
  }

  /** @type {(left: number, top: number) => void} */
  describe(left, top) {
    if (!this.scene) return;
    const {plan, step, clients: {x, y}} = this.scene;
    const one = step.facilities[this.facilityAt(left, top, 13)];
    let text = '';
    if (one) {
      text = `This is ${facilityPhrase(plan, one)}: it serves ${figure(one.demand)}, as far as ${
          distanceText(one.radius, plan.unit)}`;
    } else if (this.gains) {
      const {marks} = this.gains;
      const i =
          nearestPixel(marks.length, (m) => (marks[m].x - left) ** 2 + (marks[m].y - top) ** 2, 12);
      if (i >= 0) text = this.gains.describe(marks[i]);
    } else {
      const j = nearestPixel(
          x.length,
          (i) => plan.groups && step.owners[i] < 0 ? NaN : (x[i] - left) ** 2 + (y[i] - top) ** 2,
          12);
      if (j >= 0) text = describeClient(plan, step, j);
    }
    this.canvas.style.cursor = one ? 'pointer' : '';
    byId('readout').textContent = text;
  }

  redraw() {
    if (!this.request) this.request = requestAnimationFrame(() => this.draw());
  }

  /** After the view has changed, when it may well change again. */
  glide() {
    const load = (this.gains ? this.dots : this.clients).x.length +
        sum(this.sheets.map((sheet) => sheet[2].vertices));
    // Tiles are asked for only where the view comes to rest.
    if (load <= MOST_DRAWN_LIVE && !(this.tiles && this.tiles.address)) return this.redraw();
    const canvases = [this.ground, this.canvas];
    this.still = this.still || {
      view: this.drawn,
      pictures: canvases.map((canvas) => {
        const copy = document.createElement('canvas');
        this.drawn.pen(copy).drawImage(canvas, 0, 0, this.drawn.width, this.drawn.height);
        return copy;
      })
    };
    const {view} = this;
    const {view: was, pictures} = this.still;
    const [width, height] = [was.width, was.height].map((side) => side * view.scale / was.scale);
    canvases.forEach(
        (canvas, i) => view.pen(canvas).drawImage(
            pictures[i], view.left(was.x) - width / 2, view.top(was.y) - height / 2, width,
            height));
    this.groundStale = true;
    clearTimeout(this.pause);
    this.pause = setTimeout(() => this.redraw(), 150);
  }

  draw() {
    const {plan, view, gains} = this;
    const selected = this.printing ? -1 : this.selected;
    cancelAnimationFrame(this.request);
    this.request = 0;
    this.still = null;
    const sheets = this.sheets.filter(([name]) => this.has(name)).map((sheet) => sheet[2]);
    if (this.groundStale || JSON.stringify(view) !== JSON.stringify(this.drawn)) {
      const pen = view.pen(this.ground);
      if (this.tiles) this.tiles.draw(pen, view, this.printing);
      for (const sheet of sheets) sheet.draw(pen, view);
    }
    this.groundStale = false;
    this.drawn = Object.assign(new MapView(), view);

    const step = plan.steps[this.t];
    const pen = view.pen(this.canvas);
    const [clients, hubs] = [view.onScreen(this.clients), view.onScreen(this.hubs)];
    const discs = spreadDiscs(hubs, discRadius(plan, step));
    // Beside the colours of gains, those of the facilities would mislead.
    const colours = this.colours[this.t].map((colour) => gains ? INK : colour);
    const lettering = new Lettering(pen, view);
    const scene =
        this.scene = {pen, view, lettering, plan, step, colours, selected, clients, hubs, discs};
    if (this.has('Radii')) drawRadii(scene);
    if (this.has('Lines') || selected >= 0) drawClientLines(scene, selected);
    if (gains) gains.draw(scene, this.dots);
    if (this.has('Demand')) drawDemand(scene, this.mostDemand, this.has('Outliers'));
    if (this.has('Split')) drawSplits(scene);
    if (this.has('Candidate sites')) this.mark(plan.sites, (x, y) => markSite(pen, x, y));
    if (this.has('Outliers')) drawMissed(scene);
    if (this.has('Moves')) drawMoves(scene);
    if (this.has('Elsewhen'))
      this.mark(this.sitesInUse(), (x, y) => markDisc(pen, x, y, 3.5, INK, '#fff'));
    if (gains && this.has('Rival')) {
      const size = discRadius(plan, step) + 1;
      this.mark(gains.stations(gains.t), (x, y) => {
        markRival(pen, x, y, size);
        lettering.reserve(x, y, size);
      });
    }
    drawScaleBar(scene);
    if (!this.printing) lettering.reserve(view.width - 28, 72, 24, 68);
    if (this.has('Facilities')) drawFacilities(scene);
    for (const sheet of sheets.reverse()) sheet.drawNames(scene);
    this.canvas.dataset.step = String(this.t);
  }

  /** @type {(dots: ArrayLike<number>, draw: (left: number, top: number) => void) => void} */
  mark(dots, draw) {
    const {x, y} = this.view.onScreen(this.spots(dots));
    x.forEach((left, i) => this.view.shows(left, y[i]) && draw(left, y[i]));
  }
}
