
// Where the map puts members that have no positions.

/**
 * Each group is a spiral of its members, on a grid by colour. Gives the members and the centres.
 * @type {(step: Step, colours: string[]) => [Spots, Spots]}
 */
const layOutByGroup = (step, colours) => {
  const sizes = colours.map(() => 0);
  const rounds = PALETTE.map(() => 0);
  const cells = colours.map((colour) => {
    const index = PALETTE.indexOf(colour);
    return index + PALETTE.length * rounds[index]++;
  });
  const side = Math.ceil(Math.sqrt(PALETTE.length * largest(rounds)));
  const hubs = {
    x: Float64Array.from(cells, (cell) => cell % side),
    y: Float64Array.from(cells, (cell) => -Math.floor(cell / side))
  };
  const spacing = 0.42 / Math.sqrt(largest(step.facilities.map((one) => one.demand)) + 9);
  const members = {
    x: new Float64Array(step.owners.length),
    y: new Float64Array(step.owners.length)
  };
  step.owners.forEach((f, j) => {
    const rank = f < 0 ? NaN : 8 + sizes[f]++;
    members.x[j] = hubs.x[f] + spacing * Math.sqrt(rank) * Math.cos(2.4 * rank);
    members.y[j] = hubs.y[f] + spacing * Math.sqrt(rank) * Math.sin(2.4 * rank);
  });
  return [members, hubs];
};
