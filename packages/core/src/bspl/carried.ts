// The requirements that hold of the source and that the compiler must carry over to the BSPL.
import type { Protocol } from '../protocol';
import { type EnactmentRequirement, isAboutVisibility, printExpression } from '../requirement';
import { clip, countOf } from '../util/words';
import { forSameBinding } from '../verify/requirement-scope';
import type { RequirementResult, Verification } from '../verify/verification';
import type { WholeCheck } from './check/levels';
import { dependsOnBspl } from './check/requirements';

export interface Carried {
  requirement: EnactmentRequirement;
  /** For the source. Undefined where it has not been decided. */
  result?: RequirementResult;
}

/** All that are not known to be violated. */
export function carriedRequirements(protocol: Protocol, verification: Verification): Carried[] {
  const results = new Map(verification.requirements?.map((result) => [result.line, result]));
  return (protocol.requirements ?? []).flatMap((requirement) => {
    const result = results.get(requirement.line);
    const isCarried =
      !isAboutVisibility(requirement) && dependsOnBspl(protocol, requirement) && result?.verdict !== 'violated';
    return isCarried ? [{ requirement, result }] : [];
  });
}

/**
 * The results of the `possible` requirements that the BSPL cannot meet, or may not. Where the check has not finished,
 * each group is coordinated, and so the BSPL can follow each enactment that has one action in each step.
 */
export function lostRequirements(
  protocol: Protocol,
  carried: readonly Carried[],
  check: WholeCheck,
): RequirementResult[] {
  return carried.flatMap(({ requirement, result }) => {
    if (requirement.kind !== 'possible' || !result) return [];
    const ending = `The protocol can end with "${clip(printExpression(requirement.expression))}"${forSameBinding(protocol, requirement)}`;
    if (check.unreached.includes(requirement) && check.isDecided) {
      const scope = check.bindings === 'any' ? '' : ` with up to ${countOf(check.bindings, 'binding')} of each key`;
      return [{ ...result, lostInBspl: `${ending}, and its BSPL cannot${scope}.` }];
    }
    const isInDoubt = !check.isDecided && result.enactment?.steps.some(({ length }) => length > 1);
    return isInDoubt ? [{ ...result, lostInBspl: `${ending}. Its BSPL may not, and is too large to check.` }] : [];
  });
}
