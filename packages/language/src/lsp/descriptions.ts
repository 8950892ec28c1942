// What a role, an action or an attribute means in this protocol, as Markdown for a hover.
import {
  clip,
  countOf,
  describeDisclosure,
  furtherKeysOf,
  groupBy,
  listOf,
  namesIn,
  printCondition,
  printType,
  subjectOf,
  typeOf,
  unique,
  whySafe,
  type Action,
  type Constraint,
  type Delivery,
  type Disclosure,
  type Interest,
  type Relation,
  type Relations,
  type Reliance,
  type Verification,
} from '@langshaw/core';
import type * as ast from '../generated/ast';
import { actionsOf, type Source } from '../model/source';
import type { Occurrence } from '../model/symbols';
import { card, code, codes, MAX_ITEMS, plain } from './markdown';

const MAX_PAIRS = 20;

const INTERESTS: Record<Interest, string> = {
  waits: 'needs it for a message of the BSPL',
  answered: 'is answered by it',
  blocked: 'must hold back after it',
  ending: 'learns how the enactment ended',
  required: 'must see a value of it',
};

function describeDelivery(
  relations: Relations,
  action: Action,
  { to, interest, isCopy, tiedWith = [] }: Delivery,
): string {
  const need = interest === 'waits' ? describeNeed(relations, action, to) : undefined;
  const notes = [
    need ?? (interest ? INTERESTS[interest] : 'nobody needs it, but a message needs a receiver'),
    ...(isCopy ? ['gets a copy'] : []),
    ...(tiedWith.length > 0 ? [`comes before ${codes(tiedWith)} in the text`] : []),
  ];
  return `${code(to)} (${notes.join(', and ')})`;
}

/** What the role's own actions need of this one. */
function describeNeed(relations: Relations, action: Action, role: string): string | undefined {
  const own = relations.model.protocol.actions.filter((other) => other.role === role);
  const enabled = relations.enabledBy(action).map(({ to }) => to);
  const waiters = own.map(({ name }) => name).filter((name) => enabled.includes(name));
  if (waiters.length > 0) return `waits for it in ${codes(waiters)}`;
  const user = own.find(({ attributes }) => attributes.some((name) => action.attributes.includes(name)));
  const shared = user?.attributes.filter((name) => action.attributes.includes(name)) ?? [];
  return user && `uses ${codes(shared)} in ${code(user.name)}`;
}

/** For each thing that the action waits for, the actions that can supply it. Any one of those is enough. */
function describeEnablers(relations: Relations, action: Action): string[] {
  const enablers = relations.enablersOf(action);
  const needs = [...relations.model.needsOf(action), ...(action.each ?? []).map(({ condition }) => condition)];
  const perNeed = needs.map((need) => enablers.filter(({ name }) => namesIn(need).includes(name)));
  const bySuppliers = groupBy(perNeed, (own) => listOf(unique(own.map(({ from }) => code(from))), 'or', MAX_ITEMS));
  bySuppliers.delete('');
  const entries = [...bySuppliers].map(([suppliers, own]) => suppliers + through(own.flat()));
  return entries.some((entry) => entry.includes(' or ')) ? [entries.join('; ')] : entries;
}

function through(own: Relation[]): string {
  return own.every(({ name, from }) => name === from) ? '' : ` (through ${codes(unique(own.map(({ name }) => name)))})`;
}

/** `deliveries` are those of the compiled protocol, where there is one. */
export function describeAction(
  source: Source,
  relations: Relations,
  name: string,
  deliveries: Delivery[] = [],
  reliance?: Reliance | 'pending',
): string | undefined {
  const { model } = relations;
  const action = actionsOf(source).get(name);
  if (!action) return undefined;
  const [id] = model.instancesOf(name);
  const on = (own: Relation[]): string => ` (on ${codes(own.map((relation) => relation.name))}, while unbound)`;
  const conflict = (other: string, constraint: Constraint | undefined): string => {
    const further = furtherKeysOf(model, other, action);
    return `${code(other)} (${further.length > 0 ? `for any ${codes(further)}: ` : ''}${constraint?.kind}, line ${constraint?.line})`;
  };
  const blockers = model.conflicts.blockers(id).map((other) => model.nameOf(other));
  const victims = model.conflicts.victims(id).map((other) => model.nameOf(other));
  const needs = model.needsOf(action).map((need) => {
    const further = unique(namesIn(need).flatMap((awaited) => furtherKeysOf(model, awaited, action)));
    return code(clip(printCondition(need))) + (further.length > 0 ? ` (for some ${codes(further)}, not for each)` : '');
  });
  const ownKeys = action.keys.filter((key) => model.keyStructure.varying.includes(key));
  const gathered = (action.each ?? []).map(
    ({ key, condition }) => `${code(clip(printCondition(condition)))} (for each ${code(key)})`,
  );
  const facts = card(
    `${action.isOptional ? 'Optional action' : 'Action'} ${code(name)}, performed by ${code(action.role)}${describeHowOften(ownKeys, action.one)}`,
    [
      ['Waits for', [...needs, ...gathered]],
      ['Enabled by', describeEnablers(relations, action)],
      ['Enables', listed(relations.enabledBy(action), 'to', through)],
      ['Dominates', listed(relations.dominatedBy(action), 'to', on)],
      ['Dominated by', listed(relations.dominatorsOf(action), 'from', on)],
      ['Blocked by', blockers.map((other) => conflict(other, model.conflicts.constraint(other, name)))],
      ['Blocks', victims.map((other) => conflict(other, model.conflicts.constraint(name, other)))],
      [
        'Received by',
        deliveries
          .filter((delivery) => delivery.action === name)
          .map((one) => describeDelivery(relations, action, one)),
      ],
    ],
  );
  return facts + (reliance ? `\n\n${describeReliance(action, ownKeys, reliance)}` : '') + caveatOn(relations);
}

function describeHowOften(innerKeys: string[], one: string | undefined): string {
  const others = innerKeys.filter((key) => key !== one);
  const once = others.length > 0 ? `, once for each ${codes(others)}` : '';
  return one === undefined ? once : `${once}, for one ${code(one)} at most`;
}

/** `innerKeys` are those of the action that can have several bindings. */
function describeReliance(action: Action, innerKeys: string[], reliance: Reliance | 'pending'): string {
  if (reliance === 'pending') return 'Still checking whether the protocol relies on this action.';
  const role = code(action.role);
  const ifDeclined = `If ${role} never does this${innerKeys.length > 0 ? ` for some ${codes(innerKeys)}` : ''},`;
  switch (reliance.kind) {
    case 'opens':
      return `${ifDeclined} no enactment begins.`;
    case 'stuck':
      return `${ifDeclined} the enactment can get stuck.`;
    case 'requirement':
      return `${ifDeclined} the requirement ${code(clip(reliance.text))} can be violated.`;
    case 'unknown':
      return 'It is not known whether the protocol relies on this action.';
    case 'none': {
      const { bindings } = reliance;
      const scope = bindings === undefined ? '' : ` with up to ${countOf(bindings, 'binding')} of each key`;
      return `${ifDeclined} the protocol is still live${scope}.${action.isOptional ? '' : ' It could be optional.'}`;
    }
  }
}

/** `disclosures` are those of the compiled protocol, where there is one. */
export function describeAttribute(
  source: Source,
  relations: Relations,
  name: string,
  disclosures: Disclosure[] = [],
): string {
  const { model } = relations;
  const isKey = source.symbols.keys.has(name);
  const carriers = model.carriersOf(name);
  const binders = relations.bindersOf(name);
  const others = isKey ? [] : carriers.filter((action) => !binders.includes(action));
  const ranking = model.ranking(name);
  const type = typeOf(source.protocol, name);
  const sharedKeys = source.protocol.keys.filter((key) => carriers.every(({ keys }) => keys.includes(key)));
  const attributeLead = `Attribute ${code(name)}${ranking.length > 0 ? '' : '. No role has sayso over it.'}`;
  const facts = card(isKey ? `Key ${code(name)}. Any role may bind it.` : attributeLead, [
    ['Type', type ? [code(clip(printType(type), 300))] : []],
    ['Sayso', ranking.length > 0 ? [rankingCode(ranking) + whoWins(ranking)] : []],
    ['Keys', isKey ? [] : sharedKeys.map(code)],
    ['Can be bound by', byRole(binders)],
    ['Awaited by', byRole(others.filter((action) => !model.mayBind(action, name)))],
    ['Never bound first by', byRole(others.filter((action) => model.mayBind(action, name)))],
    ['Seen by', disclosures.filter(({ attribute }) => attribute === name).map(describeSighting)],
  ]);
  return facts + caveatOn(relations);
}

function describeSighting(disclosure: Disclosure): string {
  const why = plain(describeDisclosure(disclosure));
  return `${code(disclosure.role)} (${disclosure.reason === 'unused' && !disclosure.isPurpose ? `**${why}**` : why})`;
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
  source: Source,
  { name, node }: Occurrence,
  verification: Verification,
  relations: Relations,
): string[] {
  const actions = actionsOf(source);
  const action = actions.get(name);
  if (!action || verification.stoppedBy) return [];
  const { bindings } = verification.safety;
  const scope = bindings === 'any' ? '' : `, for up to ${countOf(bindings, 'binding')} of each key`;
  const unsafe = new Set(verification.safety.violations.map(subjectOf));
  const isSafeWith = (other: string): boolean =>
    !unsafe.has(`unsafe ${name} ${other}`) && !unsafe.has(`unsafe ${other} ${name}`);
  const onLine = unique((node as ast.Nono).actions.map((action) => action.$refText));
  const partners = onLine
    .filter((other) => other !== name && isSafeWith(other))
    .flatMap((other) => actions.get(other) ?? []);
  const reasons = partners.slice(0, MAX_PAIRS).map((partner) => {
    const reason = whySafe(relations, action, partner);
    return `**Safe** with ${code(partner.name)}${scope}${reason ? `: ${plain(reason)}` : ''}.`;
  });
  const untold = partners.length - MAX_PAIRS;
  return untold > 0 ? [...reasons, `And safe with ${countOf(untold, 'more action')}.`] : reasons;
}

/** The actions at one end of these relations. Those that are related in the same way share one note. */
function listed(relations: Relation[], end: 'from' | 'to', noteOf: (own: Relation[]) => string): string[] {
  const byAction = [...groupBy(relations, (relation) => relation[end])];
  return [...groupBy(byAction, ([, own]) => noteOf(own))].map(
    ([note, alike]) => codes(alike.map(([name]) => name)) + note,
  );
}

function caveatOn({ isExact, refutations }: Relations): string {
  if (!isExact) return '\n\nThis shows only what the text allows. Some of it may happen in no enactment.';
  const bindings = refutations?.bindings;
  return bindings === undefined ? '' : `\n\nThis is for up to ${countOf(bindings, 'binding')} of each key.`;
}

function byRole(actions: Action[]): string[] {
  return [...groupBy(actions, ({ role }) => role)].map(
    ([role, own]) => `${code(role)} (in ${codes(own.map(({ name }) => name))})`,
  );
}

/** Nothing for a line with one role. */
export function describeRanking({ ranking, attributes }: ast.Sayso): string[] {
  const [roles, names] = [ranking, attributes].map((own) => own.map(({ $refText }) => $refText));
  return roles.length > 1 ? [`${rankingCode(roles)} on ${codes(names)}${whoWins(roles)}.`] : [];
}

function whoWins([first, ...lower]: string[]): string {
  if (lower.length === 0) return '';
  const others = lower.length > 1 ? `, and ${code(lower[0])} wins over those after it` : '';
  return ` (if they act at the same moment while it is unbound, ${code(first)} wins${others})`;
}

function rankingCode(ranking: string[]): string {
  return code(clip(ranking.join(' > ')));
}
