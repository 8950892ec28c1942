// Keys tell enactments apart, so every action needs one, and related actions need one in common.
import { type Action, addTo, listOf, namesIn, unique, uniqueBy } from '@langshaw/core';
import { addParameters } from '../model/edits';
import { type Finding, type Fix, insert } from '../finding';
import type * as ast from '../generated/ast';
import { nameOf, plainTermsOf, spanOf, termsIn } from '../model/declarations';
import { actionsOf, oncePerSource, type Source } from '../model/source';
import { tokenSpan } from '../syntax/tokens';
import { isInDoubt } from './structure';

const WHY_A_KEY = 'has no key, so nothing says which enactment it belongs to';

export function* checkProtocolHasKey(_: ast.Document, source: Source): Iterable<Finding> {
  if (areKeysInDoubt(source)) return;
  const unmarked = unmarkedKey(source);
  if (source.protocol.keys.length === 0) yield noKeyAtAll(source);
  else if (unmarked) {
    const name = nameOf(unmarked.term);
    const span = spanOf(unmarked.term);
    const message = `${unmarked.action} ${WHY_A_KEY}. If ${name} is meant as one, write "${name} key".`;
    yield {
      code: 'missing-key',
      message,
      span,
      fixes: () => [{ title: `Make ${name} a key`, edits: [insert(span.end, ' key')] }],
    };
  }
}

export function* checkActionHasKey(node: ast.Action, source: Source): Iterable<Finding> {
  const action = checkedAction(node, source);
  if (!action) return;
  const { name, keys, attributes } = action;
  const { protocol, symbols, syntax } = source;
  const span = symbols.of(node);
  if (keys.length > 0) {
    if (plainTermsOf(node).some((term) => symbols.keys.has(nameOf(term)))) return;
    const advice = `Write ${keys.length > 1 ? 'them' : 'it'} out to be clear.`;
    const message = `${name} names no key, so it takes ${listOf(keys)} from the actions that it names. ${advice}`;
    yield { code: 'inherited-key', message, span, fixes: () => [addKeys(node, keys)] };
    return;
  }
  const mayHaveKey = attributes.some((attribute) => syntax.doubtfulNames.has(attribute) || isInDoubt(source, 'do'));
  if (mayHaveKey || !keylessCauses(source).has(action)) return;
  const message = `${name} ${WHY_A_KEY}. Add ${listOf(protocol.keys, 'or')}.`;
  yield {
    code: 'missing-key',
    message,
    span,
    fixes: () => protocol.keys.slice(0, 3).map((key) => addKeys(node, [key])),
  };
}

export function* checkKeysAreShared(node: ast.Action, source: Source): Iterable<Finding> {
  const action = checkedAction(node, source);
  const carriers = carriersByKeys(source);
  if (!action || action.keys.length === 0 || !carriers) return;
  const isApart = (other?: Action): boolean =>
    other !== undefined && other.keys.length > 0 && !other.keys.some((key) => action.keys.includes(key));
  const isAbove = (other: Action): boolean =>
    spanOf(source.symbols.actions.get(other.name) ?? node).offset < spanOf(node).offset;
  for (const name of unique([...action.attributes, ...action.waits.flatMap(namesIn)])) {
    // Of two actions with one attribute, the lower one is told.
    const sharers = (carriers.get(name) ?? []).filter((other) => !action.attributes.includes(name) || isAbove(other));
    const other = [actionsOf(source).get(name), ...sharers].find(isApart);
    const term = other && termsIn(node.parameters).find((candidate) => nameOf(candidate) === name);
    if (!other || !term) continue;
    const relation =
      other.name === name ? `${action.name} names ${name}` : `${action.name} and ${other.name} both have ${name}`;
    const advice = `Add ${listOf(other.keys, 'or')} to ${action.name}.`;
    const message = `${relation}, but they share no key, so nothing says which ${other.name} is meant. ${advice}`;
    yield {
      code: 'disjoint-keys',
      message,
      span: spanOf(term.target),
      fixes: () => [addKeys(node, other.keys.slice(0, 1))],
    };
    return;
  }
}

/** Whether `checkProtocolHasKey` has something to say, of which other findings would be mere consequences. */
export function lacksKey(source: Source): boolean {
  return source.protocol.keys.length === 0 || unmarkedKey(source) !== undefined;
}

function addKeys(action: ast.Action, keys: string[], where: 'first' | 'last' = 'first'): Fix {
  return { title: `Add ${listOf(keys)} to ${action.name}`, edits: [addParameters(action, keys, where)] };
}

/** Undefined where its keys cannot be judged: for a second action of one name, and while the keys are unsettled. */
export function checkedAction(node: ast.Action, source: Source): Action | undefined {
  const isFirst = source.symbols.actions.get(node.name) === node;
  return isFirst && !areKeysInDoubt(source) && !lacksKey(source) ? actionsOf(source).get(node.name) : undefined;
}

function areKeysInDoubt(source: Source): boolean {
  return isInDoubt(source, 'what') || source.syntax.doubtfulNames.has('key');
}

/** An attribute that lacks only the mark of a key: it stands in `what`, has no sayso, and a keyless action has it. */
const unmarkedKey = oncePerSource(({ declared, protocol }): { term: ast.Term; action: string } | undefined => {
  const carriers = new Map<string, string>();
  for (const { name, keys, attributes } of protocol.actions.toReversed()) {
    if (keys.length === 0) for (const attribute of attributes) carriers.set(attribute, name);
  }
  for (const { attribute } of protocol.sayso) carriers.delete(attribute);
  const term = termsIn(declared.clauses).find((candidate) => carriers.has(nameOf(candidate)));
  return term && { term, action: carriers.get(nameOf(term)) ?? '' };
});

/** The keyless actions to report. One that names another of them is mended with it, unless they all do. */
const keylessCauses = oncePerSource(({ protocol }) => {
  const keyless = protocol.actions.filter(({ keys }) => keys.length === 0);
  const names = new Set(keyless.map(({ name }) => name));
  const causes = keyless.filter(({ waits }) => !waits.flatMap(namesIn).some((name) => names.has(name)));
  return new Set(causes.length > 0 ? causes : keyless);
});

/** For each attribute, its first carrier with each set of keys. Undefined where all actions share a key. */
const carriersByKeys = oncePerSource(({ protocol }) => {
  const keyed = protocol.actions.filter(({ keys }) => keys.length > 0);
  if (keyed.length === 0 || keyed[0].keys.some((key) => keyed.every(({ keys }) => keys.includes(key))))
    return undefined;
  const carriers = new Map<string, Action[]>();
  for (const action of keyed) for (const name of action.attributes) addTo(carriers, name, action);
  for (const [name, actions] of carriers)
    carriers.set(
      name,
      uniqueBy(actions, ({ keys }) => keys.join()),
    );
  return carriers;
});

function noKeyAtAll({ declared, protocol: { actions }, syntax }: Source): Finding {
  const isEverywhere = (name: string): boolean => actions.every(({ attributes }) => attributes.includes(name));
  const key = actions.at(0)?.attributes.find(isEverywhere) ?? 'ID';
  const term = termsIn(declared.clauses).find((candidate) => nameOf(candidate) === key);
  const header = syntax.sections.find(({ word }) => word === 'what')?.header.at(0);
  const span = term ? spanOf(term) : header ? tokenSpan(header) : (syntax.title ?? { offset: 0, end: 0 });
  const firstClause = declared.clauses.at(0);
  const edit = term ? insert(span.end, ' key') : firstClause && insert(spanOf(firstClause).offset, `${key} key, `);
  const advice = `Mark one under "what", as in "${key} key", and give it to each action.`;
  return {
    code: 'missing-key',
    message: `The protocol has no key to tell one enactment from another. ${advice}`,
    span,
    fixes: () => (edit ? [{ title: `Make ${key} the key`, edits: [edit] }] : []),
  };
}
