// Any Boolean question about finished enactments.
import type { Protocol, Steps } from '../protocol';
import { Budget, DEFAULT_LIMITS, LimitReached, type Limits, withinLimits } from '../budget';
import { Engine, type Strategy } from '../search/engine';
import { evaluate, type Goal, junction, literal } from '../search/goal';
import { Model } from '../semantics/model';
import type { Run } from '../semantics/run';
import { boundOf } from '../search/bound';
import { withFewestBindings } from './presentation';

/** A name is true of an enactment in which any instance binds it. */
export type Query = string | { all: Query[] } | { any: Query[] } | { not: Query };

/** `bindings` is there where keys do not nest, so that more bindings than these could change the answer. */
export type FindResult =
  { result: 'found'; steps: Steps } | { result: 'none'; bindings?: number } | { result: 'inconclusive' };

export interface FindOptions {
  onProgress?: (nodes: number) => void;
  strategy?: Strategy;
}

/** A finished enactment in which the query holds, with as few bindings as it can have. */
export function find(
  protocol: Protocol,
  query: Query,
  limits: Limits = DEFAULT_LIMITS,
  options: FindOptions = {},
): FindResult {
  const budget: Budget = new Budget(limits, () => options.onProgress?.(budget.nodes));
  const result = withinLimits((): FindResult => {
    const bound = boundOf(new Model(protocol, 1, budget), limits.bindings, namesInQuery(query));
    for (const bindings of bound.levels) {
      const steps = budget.releasing(() => {
        const engine = new Engine(protocol, bindings, budget, options.strategy);
        const goal = goalOf(engine.model, query, true);
        const answers = (run: Run): boolean => evaluate(goal, (node) => run.isTrue(node)) === true;
        const found = engine.finishWith(goal);
        return found && engine.model.renumberedSteps(withFewestBindings(engine.run, found, answers));
      });
      if (steps) return { result: 'found', steps };
    }
    return bound.decidesAll ? { result: 'none' } : { result: 'none', bindings: bound.highest };
  });
  return result instanceof LimitReached ? { result: 'inconclusive' } : result;
}

function namesInQuery(query: Query): string[] {
  if (typeof query === 'string') return [query];
  if ('not' in query) return namesInQuery(query.not);
  return ('all' in query ? query.all : query.any).flatMap(namesInQuery);
}

function goalOf(model: Model, query: Query, positive: boolean): Goal {
  if (typeof query === 'string') {
    const node = model.boundNode(query);
    return node === undefined ? junction(positive ? 'any' : 'all', []) : literal(node, positive);
  }
  if ('not' in query) return goalOf(model, query.not, !positive);
  const parts = ('all' in query ? query.all : query.any).map((part) => goalOf(model, part, positive));
  const isConjunction = 'all' in query ? positive : !positive;
  return junction(isConjunction ? 'all' : 'any', parts);
}
