// Counterexamples that end with a given step, and from which no action can be left out.
import type { Engine } from '../search/engine';
import type { Run } from '../semantics/run';
import { schedule } from '../semantics/schedule';

/**
 * Drops actions of `lead` for as long as `last` can still follow, and puts the rest into source order. `roots` are the
 * nodes that `last` needs. Out of time, it returns what it has.
 */
export function withoutSpareActions(
  { run, budget }: Engine,
  lead: number[][],
  last: number[],
  roots: number[],
): number[][] {
  let steps = [...lead, last];
  for (let hasShrunk = true; hasShrunk;) {
    hasShrunk = false;
    const before = steps.filter((step) => !step.includes(last[0]));
    const needed = evidentlyNeeded(run, before, [...last, ...roots]);
    const doubtful: number[] = [];
    for (const step of steps) for (const id of step) if (!needed.has(id)) doubtful.push(id);
    for (const spare of doubtful.reverse()) {
      if (budget.expired) break;
      const rest = steps.flat().filter((id) => id !== spare);
      const shorter = schedule(run, rest);
      if (shorter) [steps, hasShrunk] = [shorter, true];
    }
  }
  const inSourceOrder = steps.flat().sort((a, b) => a - b);
  return schedule(run, inSourceOrder) ?? steps;
}

/** The nodes that `roots` depend on with no alternative among the steps. */
function evidentlyNeeded(run: Run, lead: number[][], roots: number[]): Set<number> {
  const { children, threshold } = run.model;
  for (const step of lead) run.perform(step);
  const needed = new Set(roots);
  for (const node of needed) {
    const met = children[node].filter((child) => run.isTrue(child));
    if (met.length === threshold[node]) for (const child of met) needed.add(child);
  }
  run.undoTo(0);
  return needed;
}
