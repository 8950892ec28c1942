// How far compiled BSPL can be trusted.
import { countOf, listOf } from '../util/words';
import type { Verification } from '../verify/verification';
import type { Assurance } from './assurance';
import { findWidening } from './check/widening';
import type { Candidate } from './coordinate/candidate';
import { isRight } from './coordinate/coordinate';
import { describeUncounted, type Race, raceBehind } from './coordinate/race';
import type { Plan } from './translate/plan';

/** What the header may say of the output. */
export interface Guarantee {
  assurance: Assurance;
  /** Set where the assurance is only for up to this many bindings of each key. */
  bindings?: number;
  /** Why it is not guaranteed, or else what was checked. */
  reason: string;
  /** What the check found wrong with this output. */
  fault?: Race;
}

export function guaranteeOf(plan: Plan, candidate: Candidate, verification: Verification): Guarantee {
  const { check, bspl, names } = candidate;
  if (check.faults.length > 0) {
    const fault = raceBehind(check.faults[0], plan, plan.groups.length === 1 ? plan.groups[0] : undefined);
    return { assurance: 'not-guaranteed', reason: `the check found a fault. ${fault.story.slice(0, -1)}`, fault };
  }
  // The check takes each count to be right.
  const uncounted = plan.groups.find((group) => group.counted && !candidate.scheme.coordinated.includes(group));
  if (uncounted?.counted) return { assurance: 'not-guaranteed', reason: describeUncounted(uncounted.counted) };
  const widening = findWidening(plan.protocol, bspl, names.reasons);
  if (widening) {
    const { carrier, parameter, key, dependent } = widening;
    const reason = `${carrier} makes ${parameter} known for every ${key}, and ${dependent} depends on it for one`;
    return { assurance: 'not-guaranteed', reason };
  }
  if (check.isDecided) {
    const keys = listOf([...plan.varyingKeys]);
    if (check.bindings !== 'any') {
      const reason = `no enactment over unordered channels with up to ${check.bindings} bindings of ${keys} has a fault. More bindings were not checked`;
      return { assurance: 'checked', bindings: check.bindings, reason };
    }
    const scope = plan.varyingKeys.size > 0 ? `, with any number of bindings of ${keys},` : '';
    return { assurance: 'checked', reason: `no enactment over unordered channels${scope} has a fault` };
  }
  if (!isRight(plan, candidate))
    return { assurance: 'not-guaranteed', reason: 'this direct translation is too large to check' };
  const construction =
    plan.groups.length === 0
      ? 'no conflict or shared attribute spans roles'
      : 'every group of actions that spans roles is coordinated';
  const reason = `it is too large to check, and ${construction}`;
  const { bindings } = verification.safety;
  if (bindings === 'any') return { assurance: 'by-construction', reason };
  return {
    assurance: 'by-construction',
    bindings,
    reason: `${reason}. The source was verified for up to ${countOf(bindings, 'binding')} of each key`,
  };
}
