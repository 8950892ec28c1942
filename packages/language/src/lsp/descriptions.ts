// What a role, an action or an attribute means in this protocol, as Markdown for a hover.
import {
  type Action,
  bindersOf,
  clip,
  countOf,
  type Delivery,
  describeDisclosure,
  type Disclosure,
  furtherKeysOf,
  groupBy,
  type Interest,
  type Link,
  namesIn,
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

const INTERESTS: Record<Interest, string> = {
  waits: 'waits for it',
  answered: 'is answered by it',
  blocked: 'must hold back after it',
  ending: 'learns how the enactment ended',
  required: 'must see a value of it',
};

function describeDelivery({ to, interest, isCopy }: Delivery): string {
  const why = interest ? INTERESTS[interest] : 'nobody needs it, but a message needs a receiver';
  return `${code(to)} (${why}${isCopy ? '; gets a copy' : ''})`;
}

/** `deliveries` are those of the compiled protocol, where there is one. */
export function describeAction(source: Source, name: string, deliveries: Delivery[] = []): string | undefined {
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
    others.map(({ action: other, kind, line }) => {
      const further = furtherKeysOf(model, other, action);
      return `${code(other)} (${further.length > 0 ? `for any ${codes(further)}: ` : ''}${kind}, line ${line})`;
    });
  const needs = model.needsOf(action).map((need) => {
    const further = unique(namesIn(need).flatMap((awaited) => furtherKeysOf(model, awaited, action)));
    return code(clip(printCondition(need))) + (further.length > 0 ? ` (for some ${codes(further)}, not for each)` : '');
  });
  const ownKeys = action.keys.filter((key) => model.keyStructure.varying.includes(key));
  const howOften = ownKeys.length > 0 ? `, once for each ${codes(ownKeys)}` : '';
  return card(`Action ${code(name)}, performed by ${code(action.role)}${howOften}`, [
    ['Waits for', needs],
    ['Enabled by', [...direct(related.enabledBy), ...chained(related.enabledByChain)]],
    ['Enables', [...direct(related.enables), ...chained(related.enablesByChain)]],
    ['Dominates', dominance(related.dominates)],
    ['Dominated by', dominance(related.dominatedBy)],
    ['Blocked by', conflicts(related.blockedBy)],
    ['Hampers', [...conflicts(related.blocks), ...onTheWay]],
    ['Received by', deliveries.filter((delivery) => delivery.action === name).map(describeDelivery)],
  ]);
}

/** `disclosures` are those of the compiled protocol, where there is one. */
export function describeAttribute(source: Source, name: string, disclosures: Disclosure[] = []): string {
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
    ['Seen by', disclosures.filter(({ attribute }) => attribute === name).map(describeSighting)],
  ]);
}

function describeSighting(disclosure: Disclosure): string {
  const why = plain(describeDisclosure(disclosure));
  return `${code(disclosure.role)} (${disclosure.reason === 'unused' ? `**${why}**` : why})`;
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
