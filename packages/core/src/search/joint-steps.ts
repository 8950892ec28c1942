// The joint steps that no sequence can replace.
//
// If part of a step blocks nothing in the rest, that part can go first and the rest after it. So the
// only steps worth a branch are those in which every member reaches every other along "blocks".
import type { Run } from '../semantics/run';
import { addTo } from '../util/collections';
import type { Budget } from '../budget';

type Adjacency = Map<number, number[]>;

/** Each such step of two or more among `feasible`. The run must be in the same state at every resumption. */
export function* jointSteps(run: Run, feasible: readonly number[], budget: Budget): Generator<number[]> {
  const later = new Set(feasible);
  const forward: Adjacency = new Map();
  const backward: Adjacency = new Map();
  for (const id of feasible) {
    budget.tick();
    for (const victim of run.model.conflicts.victims(id)) {
      if (!later.has(victim) || !run.together(id, victim)) continue;
      addTo(forward, id, victim);
      addTo(backward, victim, id);
    }
  }
  for (const first of feasible) {
    const component = (allowed: ReadonlySet<number>): Set<number> =>
      reach(first, backward, reach(first, forward, allowed));
    const start = [...component(later)].filter((id) => id !== first && run.together(first, id));
    later.delete(first);
    const stack = [{ chosen: [first], candidates: start }];
    for (let top = stack.pop(); top; top = stack.pop()) {
      budget.tick();
      const connected = component(new Set([...top.chosen, ...top.candidates]));
      if (!top.chosen.every((id) => connected.has(id))) continue;
      const [next, ...rest] = top.candidates.filter((id) => connected.has(id));
      if (next !== undefined) {
        stack.push({ chosen: [...top.chosen, next], candidates: rest.filter((id) => run.together(next, id)) });
        stack.push({ chosen: top.chosen, candidates: rest });
      } else if (top.chosen.length > 1) yield top.chosen.toSorted((a, b) => a - b);
    }
  }
}

function reach(start: number, edges: Adjacency, allowed: ReadonlySet<number>): Set<number> {
  const reached = new Set([start]);
  for (const id of reached) for (const next of edges.get(id) ?? []) if (allowed.has(next)) reached.add(next);
  return reached;
}
