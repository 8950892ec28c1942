// The enactment that shows a requirement to be met or violated, with its story.
import { countDecisiveSteps } from '../explain/causes';
import { whyUnmet } from '../explain/obstacles';
import { printEvent, printKeys, type Steps } from '../protocol';
import { printExpression, type EnactmentRequirement, type OnlyAfter } from '../requirement';
import { bindingsIn, countOfBindings, isFirst, restrict } from '../semantics/instances';
import { Model } from '../semantics/model';
import { Run } from '../semantics/run';
import { unique } from '../util/collections';
import { clip, listOf } from '../util/words';
import { describeLead, describeSequence } from './describe';
import { keysOfRequirement, RequirementScope } from './requirement-scope';
import type { RequirementResult } from './verification';

export type Evidence = Required<Pick<RequirementResult, 'enactment' | 'explanation'>>;

const MAX_CAUSES = 2;

/** `found` shows it for the first binding of each key. It is told with just the bindings that it uses. */
export function evidenceOf(searched: Model, found: number[][], requirement: EnactmentRequirement): Evidence {
  const { protocol } = searched;
  const steps = searched.renumberedSteps(found);
  const binding = bindingShown(searched, found, steps, keysOfRequirement(protocol, requirement));
  const model = new Model(protocol, bindingsIn(protocol, steps));
  const scope = new RequirementScope(model, requirement, binding);
  const run = new Run(model);
  if (run.replay(steps) < steps.length || !scope.isShownBy(run)) throw new Error('an enactment does not replay');
  if (requirement.kind === 'only-after')
    return {
      enactment: { steps, decisiveSteps: steps.length },
      explanation: describeEarly(steps, requirement, binding),
    };

  const decisiveSteps = countDecisiveSteps(run, scope.causesIn(run));
  const explanation = describeEnding(run, scope, binding, steps.slice(0, decisiveSteps));
  const declined = run.allDeclined().map((id) => model.eventOf(id));
  return { enactment: { steps, decisiveSteps, ...(declined.length > 0 && { declined }) }, explanation };
}

/** The numbers that the first bindings of these keys have got in `renumbered`. A key with only one is left out. */
function bindingShown(model: Model, found: number[][], renumbered: Steps, keys: string[]): Record<string, number> {
  const { varying, outer } = model.keyStructure;
  const [ids, events] = [found.flat(), renumbered.flat()];
  const entries = keys.flatMap((key): [string, number][] => {
    const path = [...(outer.get(key) ?? []), key];
    const isUnderIt = (id: number): boolean => {
      const instance = model.instances[id];
      return instance.action.keys.includes(key) && isFirst(restrict(instance, (own) => path.includes(varying[own])));
    };
    const numbers = events[ids.findIndex(isUnderIt)]?.keys ?? {};
    return Object.hasOwn(numbers, key) ? [[key, numbers[key]]] : [];
  });
  return Object.fromEntries(entries);
}

function describeEarly(
  steps: Steps,
  { action, expression, eachKey }: OnlyAfter,
  binding: Record<string, number>,
): string {
  const [last] = steps[steps.length - 1];
  const awaited = clip(printExpression(expression));
  if (eachKey !== undefined) {
    const lacking = printKeys({ ...binding, [eachKey]: countOfBindings(binding, eachKey) });
    return `${action} can happen without ${awaited} for ${lacking}: ${describeSequence(steps)}.`;
  }
  return `${last.action} can happen without ${awaited}: ${describeLead(steps)}, ${last.role} performs ${printEvent(last)}.`;
}

function describeEnding(run: Run, scope: RequirementScope, binding: Record<string, number>, decisive: Steps): string {
  const facts = [...scope.decisiveIn(run)];
  const [bound, unbound] = [true, false].map((truth) => facts.filter(([, node]) => run.isTrue(node) === truth));
  const clause = (word: string, own: typeof facts, joiner: 'and' | 'or'): string[] =>
    own.length > 0
      ? [
          `${word} ${listOf(
            own.map(([name]) => name),
            joiner,
          )}`,
        ]
      : [];
  const ending = [...clause('with', bound, 'and'), ...clause('without', unbound, 'or')].join(' and ');
  const where = Object.keys(binding).length > 0 ? ` for ${printKeys(binding)}` : '';
  const story = decisive.length > 0 ? describeSequence(decisive) : 'nothing happens at all';
  const causes = unique(unbound.flatMap(([, node]) => whyUnmet(run, node)).map(({ cause }) => `${cause}.`));
  return [`An enactment can end ${ending}${where}: ${story}.`, ...causes.slice(0, MAX_CAUSES)].join(' ');
}
