// What two versions declare differently about a name that both have.
import {
  printCondition,
  printType,
  uniqueBy,
  unorderedIdentity,
  type Action,
  type Condition,
  type Protocol,
} from '@langshaw/core';

export interface DeclarationChange {
  /** 'ranking', 'key' and 'type' are about an attribute, 'what' is about the protocol, and the others are about an action. */
  kind: 'role' | 'optional' | 'each' | 'one' | 'ranking' | 'key' | 'type' | 'what';
  name: string;
  /** Each in the words of the source. Empty where that version has no such `each` or `one`. */
  before: string;
  after: string;
}

interface Declaration {
  kind: DeclarationChange['kind'];
  name: string;
  text: string;
  /** Where two texts can mean the same. */
  meaning?: string;
}

export function declarationChanges(before: Protocol, after: Protocol): DeclarationChange[] {
  const earlier = new Map(declarationsIn(before).map((one) => [`${one.kind} ${one.name}`, one]));
  const changes = declarationsIn(after).flatMap(({ kind, name, text, meaning = text }) => {
    const old = earlier.get(`${kind} ${name}`);
    return old && (old.meaning ?? old.text) !== meaning ? [{ kind, name, before: old.text, after: text }] : [];
  });
  return [...changes, ...eachChanges(before, after)];
}

/** For each condition that an action awaits with `each` in just one version, how the other version awaits it. */
function eachChanges(before: Protocol, after: Protocol): DeclarationChange[] {
  const earlier = new Map(before.actions.map((action) => [action.name, action]));
  return after.actions.flatMap((action) => {
    const old = earlier.get(action.name);
    if (!old) return [];
    const conditions = [old, action].flatMap(({ each = [] }) => each.map(({ condition }) => condition));
    return uniqueBy(conditions, meaningOf)
      .map((condition) => ({ before: howAwaited(old, condition), after: howAwaited(action, condition) }))
      .filter((texts) => texts.before !== texts.after)
      .map((texts): DeclarationChange => ({ kind: 'each', name: action.name, ...texts }));
  });
}

/** "each Pack", "some Pack" or "". */
function howAwaited({ each = [], waits }: Action, condition: Condition): string {
  const isIt = (other: Condition): boolean => meaningOf(other) === meaningOf(condition);
  if (each.some((item) => isIt(item.condition))) return `each ${printCondition(condition)}`;
  return waits.some(isIt) ? `some ${printCondition(condition)}` : '';
}

function meaningOf(condition: Condition): string {
  return unorderedIdentity([condition]);
}

function declarationsIn({ actions, keys, sayso, what, types = [] }: Protocol): Declaration[] {
  const rankings = new Map(sayso.map(({ attribute, ranking }) => [attribute, ranking.join(' > ')]));
  const typed = new Map(types.map(({ attribute, type }) => [attribute, type]));
  const ofType = (name: string, type = typed.get(name)): Declaration =>
    type
      ? { kind: 'type', name, text: printType(type), meaning: printType(type, true) }
      : { kind: 'type', name, text: 'none' };
  const ofAction = ({ name, role, isOptional, one }: Action): Declaration[] => [
    { kind: 'role', name, text: role },
    { kind: 'optional', name, text: isOptional ? 'optional' : 'obligatory' },
    { kind: 'one', name, text: one === undefined ? '' : `one ${one}` },
  ];
  const ofAttribute = (name: string): Declaration[] => [
    { kind: 'ranking', name, text: rankings.get(name) ?? 'none' },
    { kind: 'key', name, text: keys.includes(name) ? 'a key' : 'a plain attribute' },
    ofType(name),
  ];
  const attributes = new Set([...keys, ...actions.flatMap((action) => action.attributes)]);
  return [
    ...actions.flatMap(ofAction),
    ...[...attributes].flatMap(ofAttribute),
    { kind: 'what', name: 'what', text: what.map(printCondition).join(', '), meaning: unorderedIdentity(what) },
  ];
}
