// A syntax tree to a Protocol. It always succeeds: what validation rejects is left out, so that hover still works.
import {
  type Action,
  addTo,
  type Condition,
  namesIn,
  type Protocol,
  type Sayso,
  unique,
  uniqueBy,
} from '@langshaw/core';
import type * as ast from '../generated/ast';
import { type Declarations, itemsIn, lineOf, nameOf } from './declarations';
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
  return {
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
}

function toCondition(node: ast.Condition): Condition {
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
      ...items.filter((item) => item.$type === 'Condition').map(toCondition),
    ],
  };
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
