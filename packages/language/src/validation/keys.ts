// Keys tell enactments apart, so every action needs one, and related actions need one in common.
import { type Action, addTo, listOf, namesIn, unique, uniqueBy } from '@langshaw/core';
import type { Source } from '../analysis';
import { addParameters } from '../editing/edits';
import { type Finding, type Fix, insert } from '../finding';
import type * as ast from '../generated/ast';
import { nameOf, nameSpanOf, plainTermsOf, spanOf, termsIn } from '../model/declarations';

export function* checkKeys(source: Source): Generator<Finding> {
  const { reading, protocol, symbols } = source;
  if (reading.doubtfulSections.has('what') || reading.doubtfulNames.has('key')) return;
  if (protocol.keys.length === 0) {
    yield noKeyAtAll(source);
    return;
  }
  const unmarked = unmarkedKey(source);
  if (unmarked) {
    const [name, span] = [nameOf(unmarked.term), spanOf(unmarked.term)];
    const message = `${unmarked.action} has no key, so nothing says which enactment it belongs to. If ${name} is meant as one, write "${name} key".`;
    yield {
      code: 'missing-key',
      message,
      span,
      fixes: () => [{ title: `Make ${name} a key`, edits: [insert(span.end, ' key')] }],
    };
    return;
  }
  const byName = new Map(protocol.actions.map((action) => [action.name, action]));
  const keyless = (name: string): boolean => byName.get(name)?.keys.length === 0;
  let reported = false;
  // An action that names a keyless one is mended with it, so those come last, and only if there is no other.
  for (const dependent of [false, true]) {
    if (reported) break;
    for (const action of protocol.actions.filter(({ name }) => keyless(name))) {
      const node = symbols.actions.get(action.name);
      if (!node || action.waits.flatMap(namesIn).some(keyless) !== dependent) continue;
      reported = true;
      if (action.attributes.some((name) => reading.doubtfulNames.has(name) || reading.doubtfulSections.has('do')))
        continue;
      const message = `${action.name} has no key, so nothing says which enactment it belongs to. Add ${listOf(protocol.keys, 'or')}.`;
      yield {
        code: 'missing-key',
        message,
        span: nameSpanOf(node),
        fixes: () => protocol.keys.slice(0, 3).map((key) => addKeys(node, [key])),
      };
    }
  }
  for (const [name, node] of symbols.actions) {
    const keys = byName.get(name)?.keys ?? [];
    if (keys.length === 0 || plainTermsOf(node).some((term) => symbols.keys.has(nameOf(term)))) continue;
    const message = `${name} names no key, so it takes ${listOf(keys)} from the actions that it names. Write ${keys.length > 1 ? 'them' : 'it'} out to be clear.`;
    yield { code: 'inherited-key', message, span: nameSpanOf(node), fixes: () => [addKeys(node, keys)] };
  }
  yield* disjointKeys(source, byName);
}

/** An attribute that looks like a key but for its mark: it stands in `what`, has no sayso, and an action with no key has it. */
export function unmarkedKey({ declared, protocol }: Source): { term: ast.Term; action: string } | undefined {
  const keyless = protocol.actions.filter(({ keys }) => keys.length === 0);
  const carriers = new Map(
    keyless.reverse().flatMap(({ name, attributes }) => attributes.map((attribute) => [attribute, name])),
  );
  for (const { attribute } of protocol.sayso) carriers.delete(attribute);
  const term = termsIn(declared.clauses).find((candidate) => carriers.has(nameOf(candidate)));
  return term && { term, action: carriers.get(nameOf(term)) ?? '' };
}

function addKeys(action: ast.Action, keys: string[]): Fix {
  return { title: `Add ${listOf(keys)} to ${action.name}`, edits: [addParameters(action, keys, 'first')] };
}

function noKeyAtAll({ declared, protocol, reading }: Source): Finding {
  const terms = termsIn(declared.clauses);
  const everywhere = protocol.actions[0]?.attributes.find((name) =>
    protocol.actions.every(({ attributes }) => attributes.includes(name)),
  );
  const key = everywhere ?? 'ID';
  const term = terms.find((candidate) => nameOf(candidate) === key);
  const span = term
    ? spanOf(term)
    : (reading.sections.find(({ word }) => word === 'what')?.header[0] ?? reading.title ?? { offset: 0, end: 0 });
  return {
    code: 'missing-key',
    message: `The protocol has no key to tell one enactment from another. Mark one under "what", as in "${key} key", and give it to each action.`,
    span,
    fixes: () =>
      terms.length > 0
        ? [
            {
              title: `Make ${key} the key`,
              edits: [term ? insert(span.end, ' key') : insert(spanOf(declared.clauses[0]).offset, `${key} key, `)],
            },
          ]
        : [],
  };
}

function* disjointKeys({ protocol, symbols }: Source, byName: Map<string, Action>): Generator<Finding> {
  const keyed = protocol.actions.filter(({ keys }) => keys.length > 0);
  if (keyed.length === 0 || keyed[0].keys.some((key) => keyed.every(({ keys }) => keys.includes(key)))) return;
  const carriers = new Map<string, Action[]>();
  for (const action of keyed) for (const name of action.attributes) addTo(carriers, name, action);
  for (const [name, actions] of carriers)
    carriers.set(
      name,
      uniqueBy(actions, ({ keys }) => keys.join()),
    );
  const place = new Map(keyed.map((action, index) => [action, index]));
  for (const action of keyed) {
    const node = symbols.actions.get(action.name);
    const own = new Set(action.keys);
    const apart = (other?: Action): boolean =>
      other !== undefined && other.keys.length > 0 && !other.keys.some((key) => own.has(key));
    const earlier = (other: Action): boolean => (place.get(other) ?? 0) < (place.get(action) ?? 0);
    for (const name of unique([...action.attributes, ...action.waits.flatMap(namesIn)])) {
      const sharers = (carriers.get(name) ?? []).filter((other) => !action.attributes.includes(name) || earlier(other));
      const other = [byName.get(name), ...sharers].find(apart);
      const term = other && termsIn(node?.parameters ?? []).find((candidate) => nameOf(candidate) === name);
      if (!node || !other || !term) continue;
      const relation =
        other.name === name ? `${action.name} names ${name}` : `${action.name} and ${other.name} both have ${name}`;
      const message = `${relation}, but they share no key, so nothing says which ${other.name} is meant. Add ${listOf(other.keys, 'or')} to ${action.name}.`;
      yield {
        code: 'disjoint-keys',
        message,
        span: spanOf(term.target),
        fixes: () => [addKeys(node, other.keys.slice(0, 1))],
      };
      break;
    }
  }
}
