// One candidate for the output: translated with some handshakes, checked, and rid of the schemas that can never be sent.
import { hasPassed } from '../check/check';
import { checkAllLevels, type LevelOptions, type WholeCheck } from '../check/levels';
import { type Bspl, type Draft, signature } from '../schema';
import type { Scheme } from '../translate/action-messages';
import type { GeneratedNames } from '../translate/generated-names';
import type { Plan } from '../translate/plan';
import { toBspl, translate, withoutIdleNils } from '../translate/translate';

export interface Candidate {
  scheme: Scheme;
  bspl: Bspl;
  names: GeneratedNames;
  check: WholeCheck;
}

export function buildCandidate(plan: Plan, scheme: Scheme, options: LevelOptions): Candidate {
  const translation = translate(plan, scheme);
  const build = (drafts: Draft[]): Candidate =>
    plan.budget.releasing(() => {
      const bspl = toBspl(plan, { ...translation, drafts });
      return { scheme, bspl, names: translation.names, check: checkAllLevels(plan.protocol, bspl, options) };
    });
  const whole = build(translation.drafts);
  const { sendable } = whole.check;
  // With several keys, a schema that the check cannot send may serve a further binding.
  if (!sendable || plan.varyingKeys.size > 0) return whole;
  // Where each role waits for another from the start, the messages that wait are all there is to show.
  if (sendable.size === 0 || sendable.size === whole.bspl.schemas.length) return whole;
  const signatures = new Set([...sendable].map(signature));
  const used = translation.drafts.filter((draft) => signatures.has(signature(draft)));
  // Fewer morphs may need fewer copies. That is another protocol, so it is checked anew.
  const lean = used.length < translation.drafts.length && hasPassed(whole.check) ? build(used) : whole;
  const best = hasPassed(lean.check) && losesNoMore(lean, whole) ? lean : whole;
  const schemas = withoutIdleNils(best.bspl.schemas.filter((schema) => best.check.sendable?.has(schema)));
  return { ...best, bspl: { ...best.bspl, schemas } };
}

/** What the author has required counts for more than any other outcome. */
export function losesNoMore({ check }: Candidate, { check: other }: Candidate): boolean {
  const moreUnreached = check.unreached.length - other.unreached.length;
  return moreUnreached === 0 ? check.outcomes.count <= other.outcomes.count : moreUnreached < 0;
}
