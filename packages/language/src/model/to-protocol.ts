// A syntax tree to a Protocol. It always succeeds: what validation rejects is left out, so that hover still works.
import {
  addTo,
  keyOfEach,
  keyOfOne,
  namesIn,
  unique,
  uniqueBy,
  type Action,
  type Condition,
  type Protocol,
  type Sayso,
} from '@langshaw/core';
import type * as ast from '../generated/ast';
import { itemsIn, lineOf, nameOf, type Declarations, type Item } from './declarations';
import type { Symbols } from './symbols';

export function toProtocol(name: string, declared: Declarations, symbols: Symbols): Protocol {
  const isAction = (action: string): boolean => symbols.actions.has(action);
  const actions = [...symbols.actions.values()].map((action) => toAction(action, symbols));
  inheritKeys(actions, [...symbols.keys]);
  const sayso = declared.sayso.flatMap((line) => {
    const ranking = unique(line.ranking.map((role) => role.$refText));
    return line.attributes.map((attribute): Sayso => ({ attribute: attribute.$refText, ranking, line: lineOf(line) }));
  });
  const nonoLines = declared.nono.map((line) => ({
    actions: unique(line.actions.map(({ $refText }) => $refText)),
    line: lineOf(line),
  }));
  const nono = nonoLines.map((line) => ({ ...line, actions: line.actions.filter(isAction) }));
  const unknownInNono = unique(nonoLines.flatMap((line) => line.actions)).filter((action) => !isAction(action));
  const nogo = declared.nogo.map((line) => ({
    source: line.source.$refText,
    target: line.target.$refText,
    line: lineOf(line),
  }));
  const ignoredNogos = nogo.filter(({ source, target }) => !isAction(source) || !isAction(target));
  const protocol = {
    name,
    roles: unique(declared.roles.map((role) => role.name)),
    keys: [...symbols.keys],
    what: declared.clauses.map(toCondition),
    actions,
    sayso: uniqueBy(sayso, ({ attribute }) => attribute).filter(({ attribute }) => !isAction(attribute)),
    nono: nono.filter((line) => line.actions.length > 1),
    nogo: nogo.filter(({ source, target }) => source !== target && isAction(source) && isAction(target)),
    ...(unknownInNono.length > 0 && { unknownInNono }),
    ...(ignoredNogos.length > 0 && { ignoredNogos }),
  };
  for (const action of actions) addQuantifiers(action, symbols.actions.get(action.name) as ast.Action, protocol);
  return protocol;
}

export function toCondition(node: Item): Condition {
  if (node.$type === 'Term') return nameOf(node);
  const allOf = (parts: Condition[]): Condition => (parts.length === 1 ? parts[0] : { all: parts });
  const toPart = (part: ast.Part): Condition =>
    part.$type === 'Term' ? nameOf(part) : allOf(part.parts.map(toCondition));
  const options = node.options.map(({ parts }) => allOf(parts.map(toPart)));
  return options.length === 1 ? options[0] : { any: options };
}

function toAction(node: ast.Action, { keys, actions }: Symbols): Action {
  const items = itemsIn(node.parameters);
  const names = unique(items.filter((item) => item.$type === 'Term').map(nameOf));
  return {
    name: node.name,
    role: node.$container.role.$refText,
    keys: names.filter((name) => keys.has(name)),
    attributes: names.filter((name) => !keys.has(name) && !actions.has(name)),
    waits: [
      ...names.filter((name) => actions.has(name)),
      ...items.filter((item) => item.$type === 'Condition' && item.quantifier !== 'each').map(toCondition),
    ],
  };
}

/** It needs the keys of all actions. An `each` with wrong keys becomes a plain wait, and such a `one` a plain key. */
function addQuantifiers(action: Action, { parameters }: ast.Action, protocol: Protocol): void {
  for (const parameter of parameters) {
    const key = quantifiedKey(protocol, action, parameter);
    if (parameter.quantifier === 'one' && key !== undefined) action.one = key;
    if (parameter.quantifier !== 'each') continue;
    const condition = toCondition(parameter);
    if (key === undefined) action.waits.push(condition);
    else action.each = [...(action.each ?? []), { key, condition }];
  }
}

/** The key over which an `each` or a `one` ranges. Undefined where the keys are not what they must be. */
export function quantifiedKey(protocol: Protocol, action: Action, parameter: ast.Condition): string | undefined {
  if (parameter.quantifier === 'each') return keyOfEach(protocol, action, toCondition(parameter));
  const key = parameter.quantifier === 'one' ? keyOfOne(protocol, action) : undefined;
  return key !== undefined && key === toCondition(parameter) ? key : undefined;
}

/** An action that names no key takes the keys of the actions that it names, which may have taken theirs. */
function inheritKeys(actions: Action[], order: string[]): void {
  const heirs = new Map<string, Action[]>();
  const keyless = actions.filter(({ keys }) => keys.length === 0);
  for (const heir of keyless) for (const name of heir.waits.flatMap(namesIn)) addTo(heirs, name, heir);
  const queue = actions.filter(({ keys }) => keys.length > 0);
  for (const awaited of queue) {
    for (const heir of heirs.get(awaited.name) ?? []) {
      const keys = unique([...heir.keys, ...awaited.keys]);
      if (keys.length > heir.keys.length) queue.push(Object.assign(heir, { keys }));
    }
  }
  const place = new Map(order.map((key, index) => [key, index]));
  for (const heir of keyless) heir.keys.sort((a, b) => (place.get(a) ?? 0) - (place.get(b) ?? 0));
}
