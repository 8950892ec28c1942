// Promise 7, that the BSPL keeps what is required of the source, and the `possible` requirements that it cannot meet.
//
// An action binds all its attributes in the source. Its message may delegate one, or leave it to a later message. So here
// an attribute is true only once a message has bound it.
import type { Protocol } from '../../protocol';
import { type EnactmentRequirement, namesInExpression } from '../../requirement';
import type { Literal } from '../../search/sat/solver';
import { NO_ADDRESS } from '../../semantics/instances';
import type { RequirementScope } from '../../verify/requirement-scope';
import { type CheckContext, type Fault, suspectsFor } from './fault';

/** Whether the BSPL could differ from the source on it. Promises 2 and 6 keep each claim about actions alone. */
export function dependsOnBspl(protocol: Protocol, requirement: EnactmentRequirement): boolean {
  return requirement.kind === 'possible' || attributesIn(protocol, requirement).length > 0;
}

export function attributesIn({ actions }: Protocol, { expression }: EnactmentRequirement): string[] {
  return namesInExpression(expression).filter((name) => actions.some(({ attributes }) => attributes.includes(name)));
}

export function* brokenRequirements(context: CheckContext): Generator<Fault> {
  const { search, source, scopes } = context;
  const { model } = source;
  for (const scope of scopes) {
    const { requirement } = scope;
    if (requirement.kind === 'possible') continue;
    const run = search.find(assumptionsFor(context, scope));
    if (!run) continue;
    const suspects = suspectsFor(model, { all: attributesIn(model.protocol, requirement) });
    const early = requirement.kind === 'only-after' ? model.idAt(requirement.action, NO_ADDRESS) : undefined;
    const sends = [...run.sent].filter(({ performs }) => early !== undefined && performs === early);
    const { trace } = sends.length > 0 ? search.pastOf(run, sends) : run;
    yield { kind: 'requirement', requirement, trace, suspects };
  }
}

/** The `possible` requirements that no enactment with these bindings meets. */
export function unreachedRequirements(context: CheckContext): EnactmentRequirement[] {
  return context.scopes
    .filter((scope) => scope.requirement.kind === 'possible' && !context.search.find(assumptionsFor(context, scope)))
    .map(({ requirement }) => requirement);
}

/** Literals that are all true in a witness of a `possible`, or in a counterexample to another requirement. */
function assumptionsFor({ search, source }: CheckContext, scope: RequirementScope): Literal[] {
  const { requirement, goal, address } = scope;
  const attributes = new Map(
    attributesIn(source.model.protocol, requirement).map((name) => [scope.nodeOf(name), name]),
  );
  const shows = source.meets(goal, (node) => {
    const attribute = attributes.get(node);
    return attribute === undefined ? source.isTrue(node) : search.bound(attribute, address);
  });
  return requirement.kind === 'only-after' ? [shows] : [search.finished, shows];
}
