// Any Boolean question about finished enactments.
import { type Protocol, type Steps, varyingKeys } from '../protocol';
import { Budget, DEFAULT_LIMITS, LimitReached, type Limits, withinLimits } from '../search/budget';
import { Engine } from '../search/engine';
import { type Goal, junction, literal } from '../search/goal';
import type { Model } from '../semantics/model';

/** A name is true of an enactment that binds it. */
export type Query = string | { all: Query[] } | { any: Query[] } | { not: Query };

/** `bindings` is there where a second binding of a key could change the answer. */
export type FindResult =
  { result: 'found'; steps: Steps } | { result: 'none'; bindings?: 1 } | { result: 'inconclusive' };

/** A finished enactment, with one binding of each key, in which the query holds. */
export function find(
  protocol: Protocol,
  query: Query,
  limits: Limits = DEFAULT_LIMITS,
  onProgress?: (nodes: number) => void,
): FindResult {
  const budget: Budget = new Budget(limits, () => onProgress?.(budget.nodes));
  const outcome = withinLimits(() => {
    const engine = new Engine(protocol, 1, budget);
    const steps = engine.finishWith(goalOf(engine.model, query, true));
    return steps && engine.model.stepsOf(steps);
  });
  if (outcome instanceof LimitReached) return { result: 'inconclusive' };
  if (outcome) return { result: 'found', steps: outcome };
  return varyingKeys(protocol).length > 0 ? { result: 'none', bindings: 1 } : { result: 'none' };
}

function goalOf(model: Model, query: Query, positive: boolean): Goal {
  if (typeof query === 'string') {
    const node = model.boundNode(query);
    return node === undefined ? junction(positive ? 'any' : 'all', []) : literal(node, positive);
  }
  if ('not' in query) return goalOf(model, query.not, !positive);
  const parts = ('all' in query ? query.all : query.any).map((part) => goalOf(model, part, positive));
  return junction('all' in query === positive ? 'all' : 'any', parts);
}
