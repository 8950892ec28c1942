// Directed graphs.

/** Tarjan's algorithm, without recursion. A part stands after every part that it has an edge to. */
export function stronglyConnectedComponents<T>(nodes: readonly T[], edgesOf: (node: T) => readonly T[]): T[][] {
  interface Visit {
    node: T;
    order: number;
    lowest: number;
    nextEdge: number;
    isOpen: boolean;
  }
  const visits = new Map<T, Visit>();
  const open: Visit[] = [];
  const path: Visit[] = [];
  const parts: T[][] = [];
  const enter = (node: T): void => {
    const visit = { node, order: visits.size, lowest: visits.size, nextEdge: 0, isOpen: true };
    visits.set(node, visit);
    open.push(visit);
    path.push(visit);
  };
  const leave = (visit: Visit): void => {
    path.pop();
    const parent = path.at(-1);
    if (parent) parent.lowest = Math.min(parent.lowest, visit.lowest);
    if (visit.lowest < visit.order) return;
    const part = open.splice(open.lastIndexOf(visit));
    for (const member of part) member.isOpen = false;
    parts.push(part.map(({ node }) => node));
  };
  for (const root of nodes) {
    if (!visits.has(root)) enter(root);
    for (let visit = path.at(-1); visit; visit = path.at(-1)) {
      const target = edgesOf(visit.node).at(visit.nextEdge++);
      const seen = target === undefined ? undefined : visits.get(target);
      if (target === undefined) leave(visit);
      else if (!seen) enter(target);
      else if (seen.isOpen) visit.lowest = Math.min(visit.lowest, seen.order);
    }
  }
  return parts;
}
