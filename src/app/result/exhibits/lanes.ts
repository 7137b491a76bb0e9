/** One row of a graph whose lines run downward in lanes, which are numbered from the left. */
export interface Row {
  lane: number;
  /** The lanes whose lines end at this row's node, start at it, and pass it by. */
  arriving: number[];
  leaving: number[];
  passing: number[];
}

/** Each node must come before its parents. */
export function layOut(nodes: readonly { sealId: string; parents: readonly string[] }[]): Row[] {
  /** For each lane, the node to which it leads. */
  const lanes: (string | undefined)[] = [];
  const where = (test: (id: string | undefined) => boolean): number[] =>
    lanes.flatMap((id, lane) => (test(id) ? lane : []));
  const freeLane = (): number => where((id) => id === undefined)[0] ?? lanes.length;
  return nodes.map(({ sealId, parents }, index) => {
    const arriving = where((id) => id === sealId);
    const lane = arriving[0] ?? freeLane();
    for (const each of arriving) lanes[each] = undefined;
    const passing = where((id) => id !== undefined);
    const below = parents.filter((id) => nodes.slice(index + 1).some((node) => node.sealId === id));
    const leaving = below.map((id) => {
      const next = lanes[lane] === undefined ? lane : freeLane();
      lanes[next] = id;
      return next;
    });
    return { lane, arriving, leaving, passing };
  });
}
