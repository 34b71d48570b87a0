
// Map tiles in Web Mercator, from a server. Nothing is asked for until the reader switches them on.

const OSM_TILES = 'https://tile.openstreetmap.org/{z}/{x}/{y}.png';
const MOST_KEPT_TILES = 300;

/** @type {(address: string) => string} Empty unless it is one that the page may ask for tiles. */
const tileHost = (address) => {
  if (!['{z}', '{x}', '{y}'].every((part) => address.includes(part))) return '';
  try {
    const {protocol, hostname, host} = new URL(address);
    const local = protocol === 'http:' && ['127.0.0.1', 'localhost'].includes(hostname);
    return (protocol === 'https:' || local) && !host.includes('{') ? host : '';
  } catch (error) {
    return '';
  }
};

class MapTiles {
  /**
   * @param {NonNullable<Backdrop['earth']>} earth
   * @param {() => void} changed
   */
  constructor(earth, changed) {
    this.earth = earth;
    this.changed = changed;
    this.address = '';  // While they are on.
    this.z = 0;
    /** @type {Map<string, HTMLImageElement>} The last that was used comes last. */
    this.images = new Map();
    const [box, field, credit] = ['tiles-on', 'tiles-address', 'tiles-credit'].map(
        (id) => /** @type {HTMLInputElement} */ (byId(id)));
    // A browser may restore what a form held.
    box.checked = false;
    field.value = OSM_TILES;
    credit.value = '© OpenStreetMap contributors';
    const update = () => {
      const address = field.value.trim();
      const host = tileHost(address);
      if (!host) box.checked = false;
      this.address = box.checked ? address : '';
      if (!box.checked) this.images.clear();
      byId('tiles-host').textContent = host || 'the server';
      byId('tiles-policy').hidden = host !== tileHost(OSM_TILES);
      byId('tiles-fault').textContent = host ?
          '' :
          'The address must begin with https:// or http://localhost, ' +
              'and its path must hold {z}, {x} and {y}.';
      byId('map-credit').textContent = box.checked ? credit.value : '';
      changed();
    };
    box.onchange = credit.oninput = update;
    // Each server needs the reader's consent.
    field.oninput = () => {
      box.checked = false;
      update();
    };
    byId('tiles').hidden = false;
    update();
  }

  /** @type {(z: number, x: number, y: number) => HTMLImageElement} */
  image(z, x, y) {
    const url = this.address.replace(
        /{([zxy])}/g,
        (_, axis) => String(
            axis === 'z'     ? z :
                axis === 'x' ? x :
                               y));
    const image = this.images.get(url) ||
        Object.assign(new Image(), {onload: this.changed, onerror: this.changed, src: url});
    this.images.delete(url);
    this.images.set(url, image);
    if (this.images.size > MOST_KEPT_TILES) this.images.delete(this.images.keys().next().value);
    return image;
  }

  /** @type {(pen: Pen, view: MapView, printing: boolean) => void} */
  draw(pen, view, printing) {
    if (!this.address) return;
    const {longitude, latitude, east, north} = this.earth;
    // Paper cannot wait, so it gets the level that has been loaded.
    if (!printing)
      this.z = Math.max(0, Math.min(19, Math.round(Math.log2(view.scale * east * 360 / 256))));
    const count = 2 ** this.z;
    /** @type {(left: number) => number} */
    const columnAt = (left) => count *
        (longitude + 180 +
         Math.max(-180, Math.min(180, (view.x + (left - view.width / 2) / view.scale) / east))) /
        360;
    /** @type {(top: number) => number} */
    const rowAt = (top) => {
      const degrees = latitude + (view.y - (top - view.height / 2) / view.scale) / north;
      const angle = Math.max(-85.05, Math.min(85.05, degrees)) * Math.PI / 180;
      return count * (1 - Math.asinh(Math.tan(angle)) / Math.PI) / 2;
    };
    // On whole pixels, which leaves no seams.
    /** @type {(pixels: number) => number} */
    const snap = (pixels) => Math.round(pixels * view.ratio) / view.ratio;
    /** @type {(column: number) => number} */
    const leftOf = (column) => snap(view.left((360 * column / count - 180 - longitude) * east));
    /** @type {(row: number) => number} */
    const topOf = (row) => snap(view.top(
        (Math.atan(Math.sinh(Math.PI * (1 - 2 * row / count))) * 180 / Math.PI - latitude) *
        north));
    // Our degrees of latitude are all of one height and Mercator's are not, so a tile goes in
    // strips.
    const strips = this.z > 9 ? 1 : 16;
    let [asked, failed] = [0, 0];
    pen.globalAlpha = 0.6;
    for (let row = Math.floor(rowAt(0)); row < rowAt(view.height); ++row) {
      for (let column = Math.floor(columnAt(0));
           column < columnAt(view.width) && asked < MOST_KEPT_TILES; ++column) {
        const image = this.image(this.z, (column % count + count) % count, row);
        const {complete, naturalWidth: width, naturalHeight: height} = image;
        ++asked;
        if (complete && width === 0) ++failed;
        for (let strip = 0; complete && width > 0 && strip < strips; ++strip) {
          const [left, top] = [leftOf(column), topOf(row + strip / strips)];
          pen.drawImage(
              image, 0, height * strip / strips, width, height / strips, left, top,
              leftOf(column + 1) - left, topOf(row + (strip + 1) / strips) - top);
        }
      }
    }
    pen.globalAlpha = 1;
    byId('tiles-fault').textContent = failed === 0 ?
        '' :
        `${failed} of ${asked} tiles did not load from ${tileHost(this.address)}. ` +
            'You may be offline, the address may be wrong, or the server may refuse this page.';
  }
}
