
// The scale bar. It is part of the picture, so that it stays true at any size in print.

/** @type {(scene: Scene) => void} */
const drawScaleBar = ({pen, view, plan, lettering}) => {
  const bottom = view.height - 10;
  const scaled = plan.map !== 'sketch' && plan.map !== 'none';
  const length = roundDown(110 / view.scale);
  const text = !scaled     ? 'Not to scale' :
      plan.map !== 'earth' ? `${figure(length)} ${length === 1 ? 'unit' : 'units'}` :
      length < 1 ? `${figure(1000 * length)} m` :
                   `${figure(length)} km`;
  const width = lettering.measure(text, '11px');
  writeWithHalo(pen, text, 16 + width / 2, bottom - 9, INK);
  lettering.reserve(66, bottom - 6, 62, 14);
  if (!scaled) return;
  const bar = new Path2D(`M12 ${bottom - 5}v5h${length * view.scale}v-5`);
  for (const [strokeStyle, lineWidth] of [['#fff', 3], [INK, 1.4]]) {
    Object.assign(pen, {strokeStyle, lineWidth});
    pen.stroke(bar);
  }
};
