// Which of the performed instances matter to a stuck enactment, and which only make it finished.
import type { Run } from '../semantics/run';
import { unique } from '../util/collections';
import { blockersBehind, declinedBehind } from './obstacles';

/** The performed instances that met what an instance waited for: for each need, the earliest that did. */
export function enablersOf(run: Run, id: number, stepOf: (id: number) => number): number[] {
  return unique(run.model.children[id].flatMap((need) => suppliersOf(run, need, stepOf)));
}

/** The performed instances that made a node true. Of several ways, the one that was complete first. */
function suppliersOf(run: Run, node: number, stepOf: (id: number) => number): number[] {
  const { model } = run;
  if (node < model.size) return [node];
  const met = model.children[node].filter((child) => run.isTrue(child));
  const options = met.map((child) => suppliersOf(run, child, stepOf));
  if (!model.isChoice(node)) return options.flat();
  const lastStep = (suppliers: number[]): number =>
    suppliers.reduce((last, supplier) => Math.max(last, stepOf(supplier)), 0);
  return options.reduce((best, option) => (lastStep(option) < lastStep(best) ? option : best), options[0] ?? []);
}

/** For each performed instance, the index of its step. */
export function stepIndexes({ steps }: Run): (id: number) => number {
  const indexes = new Map(steps.flatMap((step, index) => step.map((id) => [id, index])));
  return (id) => indexes.get(id) ?? Infinity;
}

/** How many steps it takes to perform all of `causes`. With no cause, every step counts. */
export function countDecisiveSteps(run: Run, causes: Iterable<number>): number {
  const stepOf = stepIndexes(run);
  const lastCause = [...causes].reduce((last, id) => Math.max(last, stepOf(id)), -1);
  return lastCause < 0 ? run.steps.length : lastCause + 1;
}

/** In a finished run: the instances that block a way to an unmet clause, with all that had to come before them. */
export function causesOfUnmet(run: Run): Set<number> {
  const { model } = run;
  const unmet = model.protocol.what.flatMap((_, clause) => run.unmetView(clause)?.clauses[clause] ?? []);
  const views = unique(model.protocol.what.flatMap((_, clause) => run.unmetView(clause) ?? []));
  // A clause is asked of a binding only once the binding has been started.
  const starters = views.flatMap(({ started }) =>
    started === undefined ? [] : model.children[started].filter((id) => run.isTrue(id)).slice(0, 1),
  );
  return causesOf(run, [...unmet, ...starters]);
}

/** In a finished run: the instances that make these nodes true or keep them false, with all that had to come first. */
export function causesOf(run: Run, nodes: number[]): Set<number> {
  const stepOf = stepIndexes(run);
  const suppliers = nodes.filter((node) => run.isTrue(node)).flatMap((node) => suppliersOf(run, node, stepOf));
  const unmet = nodes.filter((node) => !run.isTrue(node));
  const beforeDeclining = declinedBehind(run, unmet).flatMap((id) => enablersOf(run, id, stepOf));
  return withPasts(run, [...blockersBehind(run, unmet), ...beforeDeclining, ...suppliers]);
}

/** Of the blockers of the ways to these false nodes, those that no other of them had to wait for. */
export function lastBlockersBehind(run: Run, nodes: number[]): number[] {
  const stepOf = stepIndexes(run);
  const blockers = blockersBehind(run, nodes);
  const earlier = withPasts(
    run,
    blockers.flatMap((id) => enablersOf(run, id, stepOf)),
    false,
  );
  return blockers.filter((id) => !earlier.has(id)).sort((a, b) => stepOf(a) - stepOf(b));
}

/** With `withVictims`, also the performed instances that a member would have blocked, which therefore came first. */
function withPasts(run: Run, ids: number[], withVictims = true): Set<number> {
  const stepOf = stepIndexes(run);
  const members = new Set(ids);
  for (const id of members) {
    for (const enabler of enablersOf(run, id, stepOf)) members.add(enabler);
    if (withVictims) for (const victim of run.model.conflicts.victims(id)) if (run.isTrue(victim)) members.add(victim);
  }
  return members;
}
