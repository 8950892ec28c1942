// One candidate translation: built, checked, and rid of the messages that the check never saw sent.
import { actionMessages } from './action-messages';
import { checkBspl, type CheckOptions, type CheckResult } from './check';
import { completion } from './completion';
import { GeneratedNames } from './generated-names';
import type { Group } from './groups';
import type { Plan } from './plan';
import { route } from './routing';
import { type Bspl, type Draft, namesWith, signature } from './schema';

export interface Translation {
  bspl: Bspl;
  names: GeneratedNames;
  check: CheckResult;
}

export function translate(plan: Plan, coordinated: readonly Group[], options: CheckOptions): Translation {
  const names = new GeneratedNames(plan.protocol);
  const { publics, drafts: dones } = completion(plan, names);
  const build = (drafts: Draft[]): Translation => {
    const bspl = { keys: plan.protocol.keys, publics, schemas: route(withoutIdleNils(drafts), plan, names) };
    return { bspl, names, check: checkBspl(plan.protocol, bspl, options) };
  };
  const drafts = withoutIdleNils([...actionMessages(plan, coordinated, names), ...dones]);
  const whole = build(drafts);
  // The check uses one binding of each key. With several keys, what it never sends may serve a second instance.
  if (!whole.check.finished || plan.varyingKeys.size > 0) return whole;
  // Where each role waits for another from the start, the messages that wait are all there is to show.
  if (whole.check.sent.size === 0) return whole;
  const sent = new Set([...whole.check.sent].map(signature));
  const used = drafts.filter((draft) => sent.has(signature(draft)));
  // Fewer morphs may need fewer copies. That is another protocol, so it is checked anew.
  const lean = used.length < drafts.length && !whole.check.fault ? build(used) : whole;
  const best = isProved(lean) ? lean : whole;
  const schemas = withoutIdleNils(best.bspl.schemas.filter((schema) => best.check.sent.has(schema)));
  return {
    ...best,
    bspl: { ...best.bspl, schemas },
    check: { ...best.check, work: whole.check.work + (lean === whole ? 0 : lean.check.work) },
  };
}

export function isProved({ check }: Translation): boolean {
  return check.finished && !check.fault;
}

/** A `nil` on what no message binds says nothing. An action's own attributes stay, as they tell what it is about. */
function withoutIdleNils<T extends Draft>(drafts: T[]): T[] {
  const bound = new Set(drafts.flatMap((draft) => namesWith(draft, 'out')));
  const delegated = new Set([...bound].filter((name) => name.includes('@')).map((name) => name.split('@')[0]));
  return drafts.map((draft) => ({
    ...draft,
    parameters: draft.parameters.filter(
      ({ name, adornment }) => adornment !== 'nil' || bound.has(name) || delegated.has(name),
    ),
  }));
}
