// Which values can be hidden from a role that does not use them. Each is found out by compiling with that `never sees`.
import type { Disclosure, Visibility } from '../bspl/check/visibility';
import { newDisclosures } from '../bspl/hiding';
import { Budget } from '../budget';
import { type Job, type Results, runStages } from '../pipeline';
import type { Requirement } from '../requirement';
import { isFailure } from '../util/failure';

/**
 * The visibility of compiled BSPL, in which `canBeHidden` is true only where that is proved within the limits. With
 * `attribute`, no other is tried.
 */
export function tryHiding(job: Job, { verification, compilation }: Results, attribute?: string): Visibility {
  if (!verification || !compilation || isFailure(compilation)) return { roles: [], attributes: [], disclosures: [] };
  const { protocol } = job;
  const { visibility } = compilation;
  const clock = new Budget(job.limits);
  const line = 1 + Math.max(0, ...(protocol.requirements ?? []).map((requirement) => requirement.line));
  /** Undefined where it cannot be hidden. */
  const newReceivers = ({ role, attribute: name }: Disclosure): string[] | undefined => {
    const secret: Requirement = { kind: 'never-sees', role, attributes: [name], text: '', line };
    const changed = { ...protocol, requirements: [...(protocol.requirements ?? []), secret] };
    const limits = { ...job.limits, seconds: job.limits.seconds - clock.elapsedMs / 1000 };
    const after = runStages({ ...job, protocol: changed, limits }, { verification }).compilation;
    if (!after || isFailure(after)) return undefined;
    const isAsBefore = after.requirements.every((result) => {
      const earlier = compilation.requirements.find((other) => other.line === result.line);
      return (
        (result.verdict === 'holds' && !result.lostInBspl) ||
        (earlier?.verdict === result.verdict && earlier.lostInBspl === result.lostInBspl)
      );
    });
    const shown = newDisclosures(visibility, after.visibility);
    const works = isAsBefore && shown.every((other) => other.attribute === name);
    return works ? shown.map((other) => other.role) : undefined;
  };
  const isWorthTrying = (one: Disclosure): boolean =>
    one.canBeHidden && (attribute ?? one.attribute) === one.attribute && !clock.expired;
  return {
    ...visibility,
    disclosures: visibility.disclosures.map((one) => {
      const goesTo = isWorthTrying(one) ? newReceivers(one) : undefined;
      return { ...one, canBeHidden: goesTo !== undefined, goesTo };
    }),
  };
}
