// What two versions declare differently about a name that both have.
import { type Action, printCondition, type Protocol, unorderedIdentity } from '@langshaw/core';

export interface DeclarationChange {
  /** 'role' and 'optional' are about an action, and 'ranking' and 'key' about an attribute. */
  kind: 'role' | 'optional' | 'ranking' | 'key' | 'what';
  name: string;
  /** Each in the words of the source. */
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
  return declarationsIn(after).flatMap(({ kind, name, text, meaning = text }) => {
    const old = earlier.get(`${kind} ${name}`);
    return old && (old.meaning ?? old.text) !== meaning ? [{ kind, name, before: old.text, after: text }] : [];
  });
}

function declarationsIn({ actions, keys, sayso, what }: Protocol): Declaration[] {
  const rankings = new Map(sayso.map(({ attribute, ranking }) => [attribute, ranking.join(' > ')]));
  const ofAction = ({ name, role, isOptional }: Action): Declaration[] => [
    { kind: 'role', name, text: role },
    { kind: 'optional', name, text: isOptional ? 'optional' : 'obligatory' },
  ];
  const ofAttribute = (name: string): Declaration[] => [
    { kind: 'ranking', name, text: rankings.get(name) ?? 'none' },
    { kind: 'key', name, text: keys.includes(name) ? 'a key' : 'a plain attribute' },
  ];
  const attributes = new Set([...keys, ...actions.flatMap((action) => action.attributes)]);
  return [
    ...actions.flatMap(ofAction),
    ...[...attributes].flatMap(ofAttribute),
    { kind: 'what', name: 'what', text: what.map(printCondition).join(', '), meaning: unorderedIdentity(what) },
  ];
}
