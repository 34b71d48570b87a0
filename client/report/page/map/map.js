
// The map of one step, on a canvas.

const OUTLIER = '#d01c1c';

/** @typedef {{x: number[], y: number[]}} Spots Not a number where nothing is known. */

/**
 * For members without positions: each group is a spiral of its members, on a grid by colour.
 * @type {(step: Step, colours: string[]) => [Spots, Spots]}
 */
const layOutByGroup = (step, colours) => {
  const sizes = colours.map(() => 0);
  const rounds = PALETTE.map(() => 0);
  const cells = colours.map((colour) => {
    const index = PALETTE.indexOf(colour);
    return index + PALETTE.length * rounds[index]++;
  });
  const side = 4 * Math.ceil(Math.sqrt(largest(rounds)));
  const hubs = {
    x: cells.map((cell) => cell % side),
    y: cells.map((cell) => -Math.floor(cell / side))
  };
  const spacing = 0.42 / Math.sqrt(largest(step.facilities.map((one) => one.demand)) + 5);
  /** @type {Spots} */
  const members = {x: [], y: []};
  for (const f of step.owners) {
    const rank = f < 0 ? NaN : 4 + sizes[f]++;
    members.x.push(hubs.x[f] + spacing * Math.sqrt(rank) * Math.cos(2.4 * rank));
    members.y.push(hubs.y[f] + spacing * Math.sqrt(rank) * Math.sin(2.4 * rank));
  }
  return [members, hubs];
};

class PlanMap {
  /**
   * @param {Plan} plan
   * @param {string[][]} colours
   */
  constructor(plan, colours) {
    this.plan = plan;
    this.colours = colours;
    this.canvas = /** @type {HTMLCanvasElement} */ (byId('map'));
    this.view = {x: 0, y: 0, scale: 1};
    this.pending = false;
    /** @type {Record<string, boolean>} */
    this.layers = {Demand: true, Facilities: true, Radii: plan.radii || Boolean(plan.reach)};
    if (plan.moves && (plan.steps.length > 1 || plan.initial.length > 0)) this.layers.Moves = true;
    if (!plan.groups && plan.steps.some((step) => step.owners.includes(-1)))
      this.layers.Outliers = true;
    if (!plan.groups) this.layers['Candidate sites'] = false;
    if (plan.map === 'none') delete this.layers.Radii;
    this.mostDemand = largest(plan.steps.map((step) => largest(step.demands))) || 1;
    this.t = 0;
    this.clients = this.hubs = this.spots([]);
    this.show(0);
    this.fit(0.005);
    this.listen();
  }

  /** @type {(dots: number[]) => Spots} */
  spots(dots) {
    /** @type {(values: (number|null)[]) => number[]} */
    const pick = (values) =>
        dots.map((dot) => dot < 0 || values[dot] === null ? NaN : Number(values[dot]));
    return {x: pick(this.plan.x), y: pick(this.plan.y)};
  }

  /** @type {(t: number) => void} */
  show(t) {
    const step = this.plan.steps[this.t = t];
    [this.clients, this.hubs] = this.plan.map === 'none' ?
        layOutByGroup(step, this.colours[t]) :
        [this.spots(step.dots), this.spots(step.facilities.map((one) => one.dot))];
    if (this.plan.map === 'none') this.fit(0);
    this.redraw();
  }

  /**
   * Frames the points, but for this share at each end: a few strays must not shrink the rest.
   * @type {(trim: number) => void}
   */
  fit(trim) {
    const source = this.plan.map === 'none' ? this.clients : this.plan;
    const [xs, ys] = [source.x, source.y].map((values) => {
      const sorted =
          Float64Array
              .from(values.map((value) => value === null ? NaN : value).filter(Number.isFinite))
              .sort();
      const cut = Math.floor(trim * sorted.length);
      return sorted.length > 0 ? [sorted[cut], sorted[sorted.length - 1 - cut]] : [0, 0];
    });
    const scale = Math.min(
        (this.canvas.clientWidth - 70) / (xs[1] - xs[0]),
        (this.canvas.clientHeight - 70) / (ys[1] - ys[0]));
    this.view = {
      x: (xs[0] + xs[1]) / 2,
      y: (ys[0] + ys[1]) / 2,
      scale: scale > 0 && scale < Infinity ? scale : 50
    };
    this.redraw();
  }

  /** @type {(spots: Spots) => Spots} */
  onScreen(spots) {
    const {x, y, scale} = this.view;
    const [left, top] = [this.canvas.clientWidth / 2, this.canvas.clientHeight / 2];
    return {
      x: spots.x.map((value) => left + (value - x) * scale),
      y: spots.y.map((value) => top - (value - y) * scale)
    };
  }

  /**
   * About a point that lies so many pixels right of and below the middle.
   * @type {(factor: number, right?: number, down?: number) => void}
   */
  zoom(factor, right = 0, down = 0) {
    this.view.x += right / this.view.scale * (1 - 1 / factor);
    this.view.y -= down / this.view.scale * (1 - 1 / factor);
    this.view.scale *= factor;
    this.redraw();
  }

  listen() {
    const canvas = this.canvas;
    /** @type {Map<number, PointerEvent>} */
    const fingers = new Map();
    /** @type {(a: PointerEvent, b: PointerEvent) => number} */
    const apart = (a, b) => Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY) + 1;
    canvas.onpointerdown = (event) => {
      fingers.set(event.pointerId, event);
      canvas.setPointerCapture(event.pointerId);
      this.describe(event);
    };
    canvas.onpointerup = canvas.onpointercancel = (event) => fingers.delete(event.pointerId);
    canvas.onpointermove = (event) => {
      const before = fingers.get(event.pointerId);
      if (!before) return this.describe(event);
      const other = [...fingers.values()].find((finger) => finger !== before);
      this.view.x -= (event.clientX - before.clientX) / this.view.scale / fingers.size;
      this.view.y += (event.clientY - before.clientY) / this.view.scale / fingers.size;
      fingers.set(event.pointerId, event);
      this.zoom(other ? apart(event, other) / apart(before, other) : 1);
    };
    canvas.onwheel = (event) => {
      event.preventDefault();
      this.zoom(
          event.deltaY < 0 ? 1.2 : 1 / 1.2, event.offsetX - canvas.clientWidth / 2,
          event.offsetY - canvas.clientHeight / 2);
    };
    byId('zoom-in').onclick = () => this.zoom(1.6);
    byId('zoom-out').onclick = () => this.zoom(1 / 1.6);
    byId('fit').onclick = () => this.fit(0);
    for (const name of Object.keys(this.layers)) {
      const label = append(byId('layers'), 'label');
      const box = /** @type {HTMLInputElement} */ (append(label, 'input'));
      Object.assign(box, {type: 'checkbox', name, checked: this.layers[name]});
      label.append(name !== 'Outliers' ? name : this.plan.reach ? 'Missed (×)' : 'Outliers (×)');
      box.onchange = () => {
        this.layers[name] = box.checked;
        this.redraw();
      };
    }
  }

  /** @type {(event: PointerEvent) => void} */
  describe(event) {
    const {plan} = this;
    const step = plan.steps[this.t];
    /** @type {(spots: Spots, counts: (i: number) => boolean) => number} */
    const nearest = (spots, counts) => {
      const {x, y} = this.onScreen(spots);
      let [best, least] = [-1, 12 ** 2];
      x.forEach((_, i) => {
        const square = (x[i] - event.offsetX) ** 2 + (y[i] - event.offsetY) ** 2;
        if (square < least && counts(i)) [best, least] = [i, square];
      });
      return best;
    };
    /** @type {(one: Facility) => string} */
    const name = (one) =>
        plan.groups ? `the group of ${one.place}` : `facility ${one.name} at ${one.place}`;
    const hub = step.facilities[nearest(this.hubs, () => true)];
    const j = nearest(this.clients, (i) => !plan.groups || step.owners[i] >= 0);
    let text = '';
    if (hub) {
      text = `This is ${name(hub)}: it serves ${figure(hub.demand)}, as far as ${
                 figure(hub.radius)} ${plan.unit}`
                 .trim();
      if (hub.size !== undefined) text += `; its size is ${figure(hub.size)}`;
      if (hub.least) text += `, its minimum ${figure(hub.least)}`;
      if (hub.most !== undefined) text += `, its capacity ${figure(hub.most)}`;
    } else if (j in step.shared) {
      const parts = step.shared[j].map(
          ([f, demand]) =>
              `${figure(demand)} ${f < 0 ? 'unserved' : 'to ' + name(step.facilities[f])}`);
      text = `${plan.names[step.dots[j]]} is split: ${parts.join(', ')}`;
    } else if (j >= 0) {
      const owner = step.facilities[step.owners[j]];
      text = plan.names[plan.groups ? j : step.dots[j]] +
          (step.demands.length > 0 ? `, with demand ${figure(step.demands[j])},` : '') +
          (owner ? ` belongs to ${name(owner)}` :
               plan.reach ? ' is missed' :
                            ' is not served');
    }
    byId('readout').textContent = text;
  }

  redraw() {
    if (this.pending) return;
    this.pending = true;
    requestAnimationFrame(() => {
      this.pending = false;
      const pen = freshPen(this.canvas);
      const [clients, hubs] = [this.onScreen(this.clients), this.onScreen(this.hubs)];
      if (this.layers.Radii) this.drawRadii(pen, clients, hubs);
      if (this.layers.Demand) this.drawDemand(pen, clients);
      if (this.layers.Demand) this.drawShared(pen, clients);
      if (this.layers['Candidate sites']) this.drawSites(pen);
      if (this.layers.Outliers) this.drawOutliers(pen, clients);
      if (this.layers.Moves) this.drawMoves(pen);
      if (this.layers.Facilities) this.drawFacilities(pen, hubs);
      if (this.plan.map !== 'none' && this.plan.map !== 'sketch') this.drawScale(pen);
      this.canvas.dataset.step = String(this.t);
    });
  }

  /** @type {(pen: CanvasRenderingContext2D, clients: Spots, hubs: Spots) => void} */
  drawRadii(pen, clients, hubs) {
    const radii = hubs.x.map(() => 0);
    this.plan.steps[this.t].owners.forEach((f, j) => {
      if (f >= 0)
        radii[f] =
            Math.max(radii[f], Math.hypot(clients.x[j] - hubs.x[f], clients.y[j] - hubs.y[f]) || 0);
    });
    const {reach} = this.plan;
    if (reach && reach.round) radii.fill(reach.radius * this.view.scale);
    radii.forEach((radius, f) => {
      pen.beginPath();
      pen.arc(hubs.x[f], hubs.y[f], radius, 0, 2 * Math.PI);
      pen.fillStyle = this.colours[this.t][f] + '12';
      pen.strokeStyle = this.colours[this.t][f] + '99';
      if (radii.length <= 200) pen.fill();
      pen.stroke();
    });
  }

  /** @type {(pen: CanvasRenderingContext2D, clients: Spots) => void} */
  drawDemand(pen, {x, y}) {
    const {owners, demands} = this.plan.steps[this.t];
    const [width, height] = [this.canvas.clientWidth, this.canvas.clientHeight];
    const visible = owners.map((_, j) => j)
                        .filter(
                            (j) => owners[j] >= 0 && x[j] > -9 && x[j] < width + 9 && y[j] > -9 &&
                                y[j] < height + 9);
    const base =
        Math.max(0.7, Math.min(3.5, 0.13 * Math.sqrt(width * height / (visible.length + 1))));
    const growth = this.mostDemand > 1 ? 1.5 / Math.sqrt(this.mostDemand) : 0;
    pen.globalAlpha = 0.7;
    for (const colour of PALETTE) {
      pen.fillStyle = colour;
      for (const j of visible) {
        if (this.colours[this.t][owners[j]] !== colour) continue;
        const radius = growth > 0 ? base * (0.7 + growth * Math.sqrt(demands[j] || 0)) : base;
        // Squares are several times quicker, and look the same when small.
        if (radius < 1.6) {
          pen.fillRect(x[j] - radius, y[j] - radius, 2 * radius, 2 * radius);
        } else {
          pen.beginPath();
          pen.arc(x[j], y[j], radius, 0, 2 * Math.PI);
          pen.fill();
        }
      }
    }
    pen.globalAlpha = 1;
  }

  /**
   * A ring in the colours of the facilities that share the client.
   * @type {(pen: CanvasRenderingContext2D, clients: Spots) => void}
   */
  drawShared(pen, {x, y}) {
    pen.lineWidth = 2.5;
    for (const [client, parts] of Object.entries(this.plan.steps[this.t].shared)) {
      const whole = sum(parts.map((part) => part[1]));
      let angle = 0;
      for (const [f, demand] of parts) {
        pen.strokeStyle = f < 0 ? OUTLIER : this.colours[this.t][f];
        pen.beginPath();
        pen.arc(x[+client], y[+client], 6, angle, angle += 2 * Math.PI * demand / whole);
        pen.stroke();
      }
    }
    pen.lineWidth = 1;
  }

  /** @type {(pen: CanvasRenderingContext2D) => void} */
  drawSites(pen) {
    const {x, y} = this.onScreen(this.spots(this.plan.sites));
    pen.strokeStyle = '#566173';
    x.forEach((_, i) => pen.strokeRect(x[i] - 2.5, y[i] - 2.5, 5, 5));
  }

  /** @type {(pen: CanvasRenderingContext2D, clients: Spots) => void} */
  drawOutliers(pen, {x, y}) {
    const {owners} = this.plan.steps[this.t];
    // Many large crosses would hide the plan.
    const size = owners.filter((f) => f < 0).length > 200 ? 2 : 4;
    Object.assign(pen, {strokeStyle: OUTLIER, lineWidth: 0.4 * size});
    owners.forEach((f, j) => {
      if (f >= 0) return;
      pen.beginPath();
      for (const side of [-size, size]) {
        pen.moveTo(x[j] - size, y[j] - side);
        pen.lineTo(x[j] + size, y[j] + side);
      }
      pen.stroke();
    });
  }

  /** @type {(pen: CanvasRenderingContext2D) => void} */
  drawMoves(pen) {
    Object.assign(pen, {strokeStyle: INK, fillStyle: '#fff', lineWidth: 1.8, lineJoin: 'round'});
    for (const {from, dot} of this.plan.steps[this.t].facilities) {
      const {x, y} = this.onScreen(this.plan.routes[`${from} ${dot}`] || this.spots([from, dot]));
      const last = x.length - 1;
      const away = x.map((_, i) => Math.hypot(x[last] - x[i], y[last] - y[i]));
      if (!(away[0] > 0)) continue;
      pen.stroke(new Path2D('M' + x.map((_, i) => `${x[i]} ${y[i]}`).join('L')));
      // The arrow ends at the facility's disc.
      const before = away.map((length) => length > 19).lastIndexOf(true);
      if (before >= 0) {
        pen.save();
        pen.translate(x[last], y[last]);
        pen.rotate(Math.atan2(y[last] - y[before], x[last] - x[before]));
        pen.stroke(new Path2D('M-18 -4L-11 0L-18 4'));
        pen.restore();
      }
      pen.beginPath();
      pen.arc(x[0], y[0], 3.5, 0, 2 * Math.PI);
      pen.fill();
      pen.stroke();
    }
  }

  /** @type {(pen: CanvasRenderingContext2D, hubs: Spots) => void} */
  drawFacilities(pen, {x, y}) {
    const {facilities} = this.plan.steps[this.t];
    const labelled = facilities.length <= 60 && !this.plan.groups;
    Object.assign(
        pen,
        {textAlign: 'center', textBaseline: 'middle', font: 'bold 11px system-ui, sans-serif'});
    facilities.forEach((one, f) => {
      if (one.dot < 0) return;
      Object.assign(pen, {fillStyle: this.colours[this.t][f], strokeStyle: INK, lineWidth: 1.5});
      pen.beginPath();
      pen.arc(x[f], y[f], labelled ? 10 : facilities.length > 300 ? 2.5 : 5.5, 0, 2 * Math.PI);
      pen.fill();
      pen.stroke();
      if (!labelled) return;
      const inside = one.name.length <= 2;
      Object.assign(pen, {fillStyle: inside ? '#fff' : INK, strokeStyle: '#fff', lineWidth: 3});
      if (!inside) pen.strokeText(one.name.slice(0, 24), x[f], y[f] + 19);
      pen.fillText(one.name.slice(0, 24), x[f], y[f] + (inside ? 1 : 19));
    });
  }

  /** @type {(pen: CanvasRenderingContext2D) => void} */
  drawScale(pen) {
    const length = roundDown(110 / this.view.scale);
    const bottom = this.canvas.clientHeight - 12;
    Object.assign(pen, {
      fillStyle: INK,
      textAlign: 'left',
      textBaseline: 'bottom',
      font: '11px system-ui, sans-serif'
    });
    pen.fillRect(12, bottom, length * this.view.scale, 2);
    pen.fillText(figure(length) + (this.plan.map === 'earth' ? ' km' : ''), 12, bottom - 2);
  }
}
