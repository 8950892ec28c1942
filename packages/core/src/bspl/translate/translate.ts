// The first phase: from a plan and a choice of handshakes to BSPL. Nothing here checks the result.
import { keysInOrder } from '../../semantics/keys';
import { type Bspl, type Draft, namesWith } from '../schema';
import { type Scheme, Translator } from './action-messages';
import { completion } from './completion';
import { GeneratedNames } from './generated-names';
import { Markers } from './markers';
import type { Plan } from './plan';
import { route } from './routing';
import { splitSecrets } from './split';

/** The messages of a protocol, before they have receivers. */
export interface Translation {
  drafts: Draft[];
  publics: string[];
  names: GeneratedNames;
}

export function translate(plan: Plan, scheme: Scheme): Translation {
  const names = new GeneratedNames(plan.protocol);
  const markers = new Markers(plan, names);
  const translator = new Translator(plan, scheme, names, markers);
  const whole = plan.actions.flatMap((action) => translator.messagesOf(action));
  const messages = splitSecrets(whole, plan, scheme, names, markers);
  const publics = keysFirst(plan, completion(plan, names, markers), (name) => name);
  const drafts = withoutIdleNils([...markers.drafts(), ...messages]).map((draft) => ({
    ...draft,
    parameters: keysFirst(plan, draft.parameters, ({ name }) => name),
  }));
  return { drafts, publics, names };
}

/** Gives each message its receiver, and adds the copies for further receivers. */
export function toBspl(plan: Plan, { drafts, publics, names }: Translation): Bspl {
  return { keys: plan.protocol.keys, publics, schemas: route(withoutIdleNils(drafts), plan, names) };
}

/** A `nil` on what no message binds says nothing. An action's own attributes stay, as they tell what it is about. */
export function withoutIdleNils<T extends Draft>(drafts: T[]): T[] {
  const bound = new Set(drafts.flatMap((draft) => namesWith(draft, 'out')));
  // A delegation is named attribute@Role, and either part may have an "@" of its own.
  const delegated = new Set(
    [...bound].flatMap((name) => [...name.matchAll(/@/g)].map(({ index }) => name.slice(0, index))),
  );
  return drafts.map((draft) => ({
    ...draft,
    parameters: draft.parameters.filter(
      ({ name, adornment }) => adornment !== 'nil' || bound.has(name) || delegated.has(name),
    ),
  }));
}

/** The `bspl` adapter files a message under its keys in the order written, so all messages must use one order. */
function keysFirst<T>(plan: Plan, items: T[], nameOf: (item: T) => string): T[] {
  const keys = keysInOrder(plan.protocol, plan.protocol.keys);
  const rank = (item: T): number => (keys.includes(nameOf(item)) ? keys.indexOf(nameOf(item)) : keys.length);
  return items.toSorted((a, b) => rank(a) - rank(b));
}
