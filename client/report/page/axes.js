// What the drawings with an axis of steps or numbers share.

const LETTER_WIDTH = 6.3;
const PAPER_WIDTH = 718;  // That of A4, within the margins.

/** @type {(parent: Element, text: string, x: number, y: number, anchor?: string) => Element} */
const appendText = (parent, text, x, y, anchor = 'middle') => {
  const shape = appendShape(parent, 'text', {x, y, 'text-anchor': anchor});
  shape.textContent = text;
  return shape;
};

/** @type {(text: string, width: number) => string} */
const fitted = (text, width) => {
  const letters = [...text];
  const room = Math.floor(width / LETTER_WIDTH);
  return letters.length <= room ? text : room < 3 ? '' : letters.slice(0, room - 1).join('') + '…';
};

/**
 * Round values between the two, with their labels.
 * @type {(low: number, high: number, least: number) => [number, string][]}
 */
const roundTicks = (low, high, least) => {
  const tick = roundDown((high - low) / least);
  const format = new Intl.NumberFormat(
      'en-US',
      /** @type {Intl.NumberFormatOptions} */ ({
        notation: high >= 1e4 ? 'compact' : 'standard',
        maximumSignificantDigits: 6
      }));
  /** @type {[number, string][]} */
  const ticks = [];
  for (let i = Math.ceil(low / tick); ticks.length < 20 && i * tick <= high + 1e-9 * tick; ++i)
    ticks.push([i * tick, format.format(i * tick + 0)]);
  return ticks;
};

/**
 * The entries whose labels fit side by side. Strides that divide a day keep its hours round.
 * @type {(count: number, label: (i: number) => string, width: number) => [number, string][]}
 */
const spacedTicks = (count, label, width) => {
  const longest = Math.min(20, Math.max(label(0).length, label(count - 1).length));
  const least = count * (longest * LETTER_WIDTH + 12) / width;
  const stride = [1, 2, 3, 4, 6, 12].find((one) => one >= least) || 24 * Math.ceil(least / 24);
  return Array.from(
      {length: Math.ceil(count / stride)},
      (_, n) => [n * stride, fitted(label(n * stride), 20.5 * LETTER_WIDTH)]);
};

/**
 * Beneath an axis at the height `y`. Labels stay inside the width.
 * @type {(svg: Element, ticks: [number, string][], y: number, width: number) => void}
 */
const drawTicks = (svg, ticks, y, width) => {
  let taken = -Infinity;
  for (const [x, text] of ticks) {
    const half = text.length * LETTER_WIDTH / 2;
    const middle = Math.max(half, Math.min(width - half, x));
    appendShape(svg, 'path', {d: `M${x} ${y}v4`, stroke: GREY});
    if (middle - half < taken) continue;
    appendText(svg, text, middle, y + 15);
    taken = middle + half + 2;
  }
};

/** @type {(labels: string[]) => string} */
const timeTitle = (labels) => /^\d\d:\d\d(:\d\d)?$/.test(labels[0]) ? 'Time of day' :
    labels[0]                                                       ? 'Time' :
                                                                      'Step';

/**
 * Draws now, and again for another width or for paper, where it has so many pixels.
 * @type {(card: HTMLElement, paper: () => number, draw: (width: number, printed: boolean) => void)
 *     => void}
 */
const keepDrawn = (card, paper, draw) => {
  const heading = /** @type {HTMLElement} */ (card.querySelector('h2'));
  let drawn = 0;
  const onScreen = () =>
      drawn >= 0 && drawn !== heading.clientWidth && draw(drawn = heading.clientWidth, false);
  new ResizeObserver(() => requestAnimationFrame(onScreen)).observe(heading);
  window.addEventListener('beforeprint', () => {
    drawn = -1;
    draw(paper(), true);
  });
  window.addEventListener('afterprint', () => {
    drawn = 0;
    onScreen();
  });
  onScreen();
};

/**
 * Lets the arrow keys, Home and End walk through so many entries.
 * @type {(element: Element, count: number, current: () => number, go: (i: number) => void) => void}
 */
const walkByKeys = (element, count, current, go) => {
  element.setAttribute('tabindex', '0');
  element.addEventListener('keydown', (event) => {
    /** @type {Record<string, number>} */
    const targets = {ArrowLeft: current() - 1, ArrowRight: current() + 1, Home: 0, End: count - 1};
    const target = targets[/** @type {KeyboardEvent} */ (event).key];
    if (target === undefined) return;
    event.preventDefault();
    go(Math.max(0, Math.min(count - 1, target)));
  });
};
