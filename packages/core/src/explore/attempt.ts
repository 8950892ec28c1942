// Concurrent attempts, as the paper has them: each succeeds unless another attempt dominates it, even one that fails.
import { whyNotFeasible } from '../explain/obstacles';
import { type Event, printEvent } from '../protocol';
import type { Run } from '../semantics/run';
import { unique } from '../util/collections';

export interface Attempt {
  event: Event;
  /** Undefined where it succeeds. Else it completes "Quote …". */
  failure?: string;
}

/** What would come of attempting these at once. Those that succeed are a step. */
export function attempt(run: Run, events: readonly Event[]): Attempt[] {
  const { model } = run;
  const ids = unique(events.flatMap((event) => model.idOf(event) ?? [])).filter((id) => !run.isTrue(id));
  const failures = new Map<number, string>();
  const made: number[] = [];
  for (const id of ids) {
    const own = made.find((other) => model.sameRole(id, other) && model.conflicts.nono(id, other));
    if (!run.feasible(id)) failures.set(id, whyNotFeasible(run, id));
    else if (own === undefined) made.push(id);
    else if (model.nameOf(own) === model.nameOf(id))
      failures.set(id, `is not attempted: ${printEvent(model.eventOf(own))} is, and only one can happen`);
    else
      failures.set(
        id,
        `is not attempted: it has a nono with ${printEvent(model.eventOf(own))}, and a role never breaks its own nono`,
      );
  }
  for (const id of made) {
    const winner = made.find((other) => run.dominates(other, id));
    const name = winner === undefined ? undefined : run.dominates(winner, id)?.name;
    if (winner === undefined || name === undefined) continue;
    const [higher, lower] = [model.eventOf(winner), model.eventOf(id)];
    failures.set(
      id,
      `is dominated by ${printEvent(higher)}: ${higher.role} outranks ${lower.role} on ${name}, which is still unbound`,
    );
  }
  return ids.map((id) => ({ event: model.eventOf(id), failure: failures.get(id) }));
}
