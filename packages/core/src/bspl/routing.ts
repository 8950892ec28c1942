// Who hears what. A role hears of what its messages wait for or are blocked by, and of nothing that another
// message must bring it anyway. The first such role receives the message itself, and the others a copy.
import { addTo, bestOf, getOrCreate, groupBy, unique } from '../util/collections';
import type { GeneratedNames } from './generated-names';
import type { Plan } from './plan';
import { adorn, type Draft, namesWith, type Schema } from './schema';

export function route(drafts: readonly Draft[], plan: Plan, names: GeneratedNames): Schema[] {
  const { roles, keys } = plan.protocol;
  const messages = [...groupBy(drafts, ({ name, origin }) => `${name} ${typeof origin}`).values()];
  const { listeners, uses } = interests(drafts, messages, new Set(keys));
  const forwarded = new Set<string>();
  return messages.flatMap((morphs) => {
    const [{ name, from, origin }] = morphs;
    const news = new Map<string, string[]>();
    for (const bound of unique(morphs.flatMap((morph) => namesWith(morph, 'out')))) {
      for (const role of listeners.get(bound) ?? []) if (role !== from) addTo(news, role, bound);
    }
    const weight = (role: string): number =>
      (news.get(role) ?? []).reduce((sum, bound) => sum + (bound === name && names.reasons.has(name) ? 1e6 : 1), 0);
    const to = news.size > 0 ? bestOf([...news.keys()], weight) : roles[roles[0] === from ? 1 : 0];
    const schemas: Schema[] = morphs.map((morph) => ({ ...morph, to }));
    const always = carriedByAll(morphs);
    const copy = (subject: string, receiver: string, content: string[]): void => {
      const marker = names.copy(subject, String(origin), from, receiver);
      if (!forwarded.has(marker))
        schemas.push({
          name: marker,
          from,
          to: receiver,
          origin,
          parameters: [...adorn('in', content), ...adorn('out', [marker])],
        });
      forwarded.add(marker);
    };
    for (const [role, wanted] of news) {
      if (role === to) continue;
      const ownKeys = always.filter((carried) => keys.includes(carried));
      if (wanted.some((bound) => always.includes(bound)))
        copy(
          name,
          role,
          always.filter((carried) => carried === name || ownKeys.includes(carried) || uses.get(role)?.has(carried)),
        );
      // What only some morphs bind travels alone. A copy with morphs of its own could send the poorer one first.
      const occasional = wanted.filter((bound) => !always.includes(bound));
      const whenBound = (bound: string): string =>
        morphs.map((morph) => Number(namesWith(morph, 'in', 'out').includes(bound))).join('');
      for (const content of groupBy(occasional, whenBound).values())
        copy(`${name}-${content[0].replace('@', '-')}`, role, [...ownKeys, name, ...content]);
    }
    return schemas;
  });
}

function carriedByAll(morphs: readonly Draft[]): string[] {
  const [first, ...rest] = morphs.map((morph) => namesWith(morph, 'in', 'out'));
  return first.filter((name) => rest.every((others) => others.includes(name)));
}

/** `listeners`: the roles that must be told when a parameter is bound. `uses`: all that each role waits for. */
function interests(
  drafts: readonly Draft[],
  messages: Draft[][],
  keys: ReadonlySet<string>,
): { listeners: Map<string, Set<string>>; uses: Map<string, Set<string>> } {
  const brings = new Map(
    messages
      .filter(([{ origin }]) => typeof origin === 'string')
      .map((morphs) => [morphs[0].name, carriedByAll(morphs)]),
  );
  // The keys that arrive with a parameter, whichever message brings it.
  const keysWith = new Map<string, string[]>();
  for (const draft of drafts) {
    const carried = namesWith(draft, 'in', 'out');
    const own = carried.filter((name) => keys.has(name));
    for (const name of carried)
      if (!keys.has(name))
        keysWith.set(
          name,
          (keysWith.get(name) ?? own).filter((key) => own.includes(key)),
        );
  }
  const listeners = new Map<string, Set<string>>();
  const uses = new Map<string, Set<string>>();
  for (const draft of drafts) {
    const awaited = namesWith(draft, 'in');
    const brought = new Set(
      awaited.flatMap((name) => (brings.get(name) ?? []).filter((other) => other !== name && !brings.has(other))),
    );
    for (const name of awaited) if (!brings.has(name)) for (const key of keysWith.get(name) ?? []) brought.add(key);
    const blockers = namesWith(draft, 'nil').filter((name) => brings.has(name));
    for (const name of [...awaited.filter((other) => !brought.has(other)), ...blockers])
      getOrCreate(listeners, name, () => new Set()).add(draft.from);
    for (const name of awaited) getOrCreate(uses, draft.from, () => new Set()).add(name);
  }
  return { listeners, uses };
}
