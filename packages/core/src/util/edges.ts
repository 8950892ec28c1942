// The edges of a graph in two flat arrays. A walk over thousands of nodes then stays in the processor's cache.

/** The neighbours of `node` are `targets` from `starts[node]` up to `starts[node + 1]`. */
export interface Edges {
  starts: Int32Array;
  targets: Int32Array;
}

export function flatEdges(neighbours: readonly (readonly number[])[]): Edges {
  const starts = new Int32Array(neighbours.length + 1);
  neighbours.forEach(({ length }, node) => (starts[node + 1] = starts[node] + length));
  const targets = new Int32Array(starts[neighbours.length]);
  let next = 0;
  for (const list of neighbours) for (const target of list) targets[next++] = target;
  return { starts, targets };
}
