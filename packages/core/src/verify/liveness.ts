// Liveness: a finished enactment in which a clause of `what` is unmet, for the whole or for some binding.
import { lastBlockersBehind } from '../explain/causes';
import { declinedBehind, whyUnmet } from '../explain/obstacles';
import type { Steps } from '../protocol';
import type { Engine } from '../search/engine';
import { type Goal, junction, literal } from '../search/goal';
import { bindingsIn, isFirst } from '../semantics/instances';
import { Model } from '../semantics/model';
import type { View } from '../semantics/views';
import { Run } from '../semantics/run';
import { shortened, withCausesFirst, withFewestBindings } from './presentation';
import type { UnmetClause } from './verification';

/**
 * Undefined where the clause is always met. Otherwise an entry for this clause, and one for each other that the same
 * enactment leaves unmet. With `quick`, the enactment is not made short.
 */
export function findStuckEnactment(engine: Engine, clause: number, quick: boolean): UnmetClause[] | undefined {
  const { model, run } = engine;
  for (const view of model.views.filter(({ address }) => isFirst(address))) {
    const goal = goalOf(view, clause);
    const found = engine.finishWith(goal);
    if (!found) continue;
    const short = quick ? found : shortened(engine, goal, found);
    const steps = withFewestBindings(run, short, (state) => state.unmetView(clause) !== undefined);
    return unmetClausesAfter(model, model.renumberedSteps(withCausesFirst(run, steps)));
  }
  return undefined;
}

function goalOf({ started, clauses }: View, clause: number): Goal {
  const unmet = literal(clauses[clause], false);
  return started === undefined ? unmet : junction('all', [literal(started), unmet]);
}

/** Told of a model with just the bindings that the steps use, so that the reasons name no others. */
function unmetClausesAfter(searched: Model, steps: Steps): UnmetClause[] {
  const { protocol } = searched;
  const model = searched.size === protocol.actions.length ? searched : new Model(protocol, bindingsIn(protocol, steps));
  const run = new Run(model);
  if (run.replay(steps) < steps.length || !run.isFinished()) throw new Error('a counterexample does not replay');
  return protocol.what.flatMap((_, clause) => {
    const view = run.unmetView(clause);
    if (!view) return [];
    const node = view.clauses[clause];
    const after = lastBlockersBehind(run, [node]).map((id) => model.eventOf(id));
    const declined = declinedBehind(run, [node]).map((id) => model.eventOf(id));
    const unmet = { clause, steps, reasons: whyUnmet(run, node), after, keys: model.keysOf(view.address) };
    return [declined.length > 0 ? { ...unmet, declined } : unmet];
  });
}
