// The edits that let an action wait for one that closes a key, as its `each` needs.
import type { Action } from '@langshaw/core';
import type { Edit, Fix } from '../finding';
import type * as ast from '../generated/ast';
import { addItem, addParameters } from './edits';
import { closingOf, type Source } from './source';

/** Each title starts in lower case, so that it can follow another step's. */
export function closingFixes(source: Source, node: ast.Action, waiter: Action, key: string): Fix[] {
  const closing = closingOf(source);
  const starters = closing.startersOf(key);
  const waitFor = (name: string): Edit => addParameters(node, [name], 'last');
  const nogosFrom = (name: string, targets: Action[]): string =>
    targets.map((target) => `${name} -/> ${target.name}`).join(', ');

  const closers = closing.closersOf(waiter, key).filter(({ name }) => name !== waiter.name);
  if (closers.length > 0) return closers.map(({ name }) => ({ title: `wait for ${name}`, edits: [waitFor(name)] }));
  if (starters.length === 0) return [];

  const withNogo = closing.wouldBeClosersOf(waiter, key).map((peer): Fix => {
    const nogos = nogosFrom(peer.name, closing.unblockedBy(peer, starters));
    return { title: `let ${peer.name} close ${key}: add nogo ${nogos}`, edits: [addItem(source, 'nogo', nogos)] };
  });
  const name = unusedName(source, `Close${key}`);
  const { role } = starters[0];
  const anyStarter = starters.map((starter) => starter.name).join(' or ');
  const edits = [
    waitFor(name),
    addItem(source, 'do', `${role}: ${name}(${[...waiter.keys, anyStarter].join(', ')})`),
    addItem(source, 'nogo', nogosFrom(name, starters)),
  ];
  return [...withNogo, { title: `add the action ${name}, by which ${role} closes ${key}`, edits }];
}

function unusedName({ symbols }: Source, wanted: string): string {
  let name = wanted;
  for (let number = 2; symbols.named(name).length > 0; number++) name = `${wanted}${number}`;
  return name;
}
