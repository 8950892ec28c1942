// One candidate translation: built, checked, and rid of the messages that the check never saw sent.
import { keysInOrder } from '../semantics/keys';
import { type Scheme, Translator } from './action-messages';
import { checkBspl, type CheckOptions, type CheckResult } from './check/check';
import { completion } from './completion';
import { GeneratedNames } from './generated-names';
import { Markers } from './markers';
import type { Plan } from './plan';
import { route } from './routing';
import { type Bspl, type Draft, namesWith, signature } from './schema';

export interface Translation {
  scheme: Scheme;
  bspl: Bspl;
  names: GeneratedNames;
  /** With `bindings` of each key, but for its lost outcomes, which are with one. */
  check: CheckResult;
  bindings: number;
}

export function translate(plan: Plan, scheme: Scheme, options: CheckOptions): Translation {
  const names = new GeneratedNames(plan.protocol);
  const markers = new Markers(plan, names);
  const translator = new Translator(plan, scheme, names, markers);
  const messages = plan.actions.flatMap((action) => translator.messagesOf(action));
  const publics = keysFirst(plan, completion(plan, names, markers), (name) => name);
  const drafts = withoutIdleNils([...markers.drafts(), ...messages]).map((draft) => ({
    ...draft,
    parameters: keysFirst(plan, draft.parameters, ({ name }) => name),
  }));
  const build = (chosen: Draft[]): Translation =>
    plan.budget.releasing(() => {
      const bspl = { keys: plan.protocol.keys, publics, schemas: route(withoutIdleNils(chosen), plan, names) };
      return { scheme, bspl, names, ...checkWithMoreBindings(plan, bspl, options) };
    });
  const whole = build(drafts);
  // With several keys, what the check never sends may serve a further instance.
  if (!whole.check.finished || plan.varyingKeys.size > 0) return whole;
  // Where each role waits for another from the start, the messages that wait are all there is to show.
  if (whole.check.sent.size === 0 || whole.check.sent.size === whole.bspl.schemas.length) return whole;
  const sent = new Set([...whole.check.sent].map(signature));
  const used = drafts.filter((draft) => sent.has(signature(draft)));
  // Fewer morphs may need fewer copies. That is another protocol, so it is checked anew.
  const lean = used.length < drafts.length && isProved(whole) ? build(used) : whole;
  const best = isProved(lean) && lean.check.lostOutcomes.length <= whole.check.lostOutcomes.length ? lean : whole;
  const schemas = withoutIdleNils(best.bspl.schemas.filter((schema) => best.check.sent.has(schema)));
  return { ...best, bspl: { ...best.bspl, schemas } };
}

export function isProved({ check }: Pick<Translation, 'check'>): boolean {
  return check.finished && check.faults.length === 0;
}

/** One binding of each key first, so that a fault is shown with as few as it can be. */
function checkWithMoreBindings(plan: Plan, bspl: Bspl, options: CheckOptions): Pick<Translation, 'check' | 'bindings'> {
  const { bindings = 1 } = options;
  const first = checkBspl(plan.protocol, bspl, { ...options, bindings: 1 });
  if (bindings === 1 || first.faults.length > 0) return { check: first, bindings: 1 };
  return { check: { ...checkBspl(plan.protocol, bspl, options), lostOutcomes: first.lostOutcomes }, bindings };
}

/** The `bspl` adapter files a message under its keys in the order written, so that order is one and the same. */
function keysFirst<T>(plan: Plan, items: T[], nameOf: (item: T) => string): T[] {
  const keys = keysInOrder(plan.protocol, plan.protocol.keys);
  const rank = (item: T): number => (keys.includes(nameOf(item)) ? keys.indexOf(nameOf(item)) : keys.length);
  return items.toSorted((a, b) => rank(a) - rank(b));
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
