// What a role, an action or an attribute means in this protocol, as Markdown for a hover.
import {
  type Action,
  bindersOf,
  clip,
  countOf,
  groupBy,
  type Link,
  printCondition,
  type Relations,
  relationsOf,
  subjectOf,
  unique,
  type Verification,
  whySafe,
} from '@langshaw/core';
import type * as ast from '../generated/ast';
import { actionsOf, modelOf, type Source } from '../model/source';
import type { Occurrence } from '../model/symbols';
import { card, code, codes, plain } from './markdown';

const MAX_PAIRS = 4;
const MAX_NAMES_IN_GROUP = 4;

export function describeAction(source: Source, name: string): string | undefined {
  const model = modelOf(source);
  const action = actionsOf(source).get(name);
  if (!action) return undefined;
  const related = relationsOf(model, name);
  const isByName = (link: Link): boolean => link.through.length === 1 && [link.action, name].includes(link.through[0]);
  const direct = (links: Link[]): string[] =>
    grouped(links, (link) => (isByName(link) ? '' : ` (through ${codes(link.through)})`));
  const chained = (links: Link[]): string[] =>
    grouped(links, ({ through }) => ` (by a chain through ${codes(through)})`);
  const dominance = (links: Link[]): string[] =>
    grouped(links, ({ through }) => ` (on ${codes(through)}, while unbound)`);
  const onTheWay = grouped(related.hampersLater, ({ through }) => ` (on the way to ${codes(through)})`);
  const conflicts = (others: Relations['blocks']): string[] =>
    others.map((other) => `${code(other.action)} (${other.kind}, line ${other.line})`);
  const needs = model.needsOf(action).map((need) => code(clip(printCondition(need))));
  return card(`Action ${code(name)}, performed by ${code(action.role)}`, [
    ['Waits for', needs],
    ['Enabled by', [...direct(related.enabledBy), ...chained(related.enabledByChain)]],
    ['Enables', [...direct(related.enables), ...chained(related.enablesByChain)]],
    ['Dominates', dominance(related.dominates)],
    ['Dominated by', dominance(related.dominatedBy)],
    ['Blocked by', conflicts(related.blockedBy)],
    ['Hampers', [...conflicts(related.blocks), ...onTheWay]],
  ]);
}

export function describeAttribute(source: Source, name: string): string {
  const model = modelOf(source);
  const isKey = source.symbols.keys.has(name);
  const carriers = model.carriersOf(name);
  const binders = new Set(bindersOf(model, name));
  const ranking = model.ranking(name);
  const sharedKeys = source.protocol.keys.filter((key) => carriers.every(({ keys }) => keys.includes(key)));
  const attributeLead = `Attribute ${code(name)}${ranking.length > 0 ? '' : '. No role has sayso over it.'}`;
  return card(isKey ? `Key ${code(name)}. Any role may bind it.` : attributeLead, [
    ['Sayso', ranking.length > 0 ? [rankingCode(ranking)] : []],
    ['Keys', isKey ? [] : sharedKeys.map(code)],
    ['Can be bound by', byRole(carriers.filter((action) => binders.has(action.name)))],
    ['Awaited by', byRole(carriers.filter((action) => !binders.has(action.name)))],
  ]);
}

export function describeRole({ protocol }: Source, role: string): string {
  const actions = protocol.actions.filter((action) => action.role === role);
  const saysos = protocol.sayso.filter(({ ranking }) => ranking.includes(role));
  const withRanking = ({ attribute, ranking }: (typeof saysos)[number]): string =>
    ranking.length > 1 ? `${code(attribute)} (${rankingCode(ranking)})` : code(attribute);
  return card(`Role ${code(role)}`, [
    ['Performs', actions.map(({ name }) => code(name))],
    ['Has sayso over', saysos.map(withRanking)],
  ]);
}

/** For an action on a `nono` line. Says "safe" only of pairs that a finished verification has passed. */
export function describeSafePairs(
  { protocol, symbols }: Source,
  { name, node }: Occurrence,
  verification: Verification,
): string[] {
  if (verification.stoppedBy) return [];
  const unsafe = new Set(verification.safety.violations.map(subjectOf));
  const isSafeWith = (other: string): boolean =>
    !unsafe.has(`unsafe ${name} ${other}`) && !unsafe.has(`unsafe ${other} ${name}`);
  const onLine = unique((node as ast.Nono).actions.map((action) => action.$refText));
  const partners = onLine.filter((other) => other !== name && symbols.actions.has(other) && isSafeWith(other));
  const reasons = partners
    .slice(0, MAX_PAIRS)
    .map((other) => `**Safe** with ${code(other)}: ${plain(whySafe(protocol, name, other))}.`);
  const untold = partners.length - MAX_PAIRS;
  return untold > 0 ? [...reasons, `And safe with ${countOf(untold, 'more action')}.`] : reasons;
}

/** Actions that are related in the same way share one note. */
function grouped(links: Link[], noteOf: (link: Link) => string): string[] {
  return [...groupBy(links, noteOf)].map(([note, alike]) => {
    const names = alike.map((link) => code(link.action));
    if (names.length <= MAX_NAMES_IN_GROUP) return names.join(', ') + note;
    return `${names.slice(0, 3).join(', ')} and ${names.length - 3} more${note}`;
  });
}

function byRole(actions: Action[]): string[] {
  return [...groupBy(actions, ({ role }) => role)].map(
    ([role, own]) => `${code(role)} (in ${codes(own.map(({ name }) => name))})`,
  );
}

function rankingCode(ranking: string[]): string {
  return code(clip(ranking.join(' > ')));
}
