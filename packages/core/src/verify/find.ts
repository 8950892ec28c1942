// Any Boolean question about finished enactments.
import type { Protocol, Steps } from '../protocol';
import { type Expression, namesInExpression } from '../requirement';
import { Budget, DEFAULT_LIMITS, LimitReached, type Limits, withinLimits } from '../budget';
import { engineFor, type Strategy } from '../search/engine';
import { evaluate, goalOfExpression } from '../search/goal';
import { Model } from '../semantics/model';
import type { Run } from '../semantics/run';
import { boundOf } from '../search/bound';
import { withFewestBindings } from './presentation';

/** `bindings` is there where keys do not nest, so that more bindings than these could change the answer. */
export type FindResult =
  { result: 'found'; steps: Steps } | { result: 'none'; bindings?: number } | { result: 'inconclusive' };

export interface FindOptions {
  onProgress?: (nodes: number) => void;
  strategy?: Strategy;
}

/** A finished enactment in which the query holds, with as few bindings as it can have. A name is true for any binding. */
export function find(
  protocol: Protocol,
  query: Expression,
  limits: Limits = DEFAULT_LIMITS,
  options: FindOptions = {},
): FindResult {
  const budget: Budget = new Budget(limits, () => options.onProgress?.(budget.nodes));
  const result = withinLimits((): FindResult => {
    const bound = boundOf(new Model(protocol, 1, budget), limits.bindings, () => namesInExpression(query));
    for (const bindings of bound.levels) {
      const steps = budget.releasing(() => {
        const engine = engineFor(protocol, bindings, budget, options.strategy);
        const goal = goalOfExpression(query, true, (name) => engine.model.boundNode(name));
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
