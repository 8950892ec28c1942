// The changes in words, most important first. Text, Markdown, the page and the explorer all show these.
import type { Difference, Upgrade } from '@langshaw/agents';
import {
  countOf,
  describeFamily,
  elide,
  forOneBinding,
  groupBy,
  listOf,
  printEvent,
  type Family,
  type OrderChanges,
  type Steps,
} from '@langshaw/core';
import type { Changes } from './changes/compare';
import type { DeclarationChange } from './changes/declarations';
import type { ErrorChange, ReachChange, CheckResult, VerdictChange } from './changes/verdicts';

export interface Section {
  kind: 'verdicts' | 'gained' | 'lost' | 'orders' | 'declarations' | 'sees' | 'agents' | 'doubts';
  title: string;
  items: Item[];
}

/** Plain text, which may hold anything that a user has written. */
export interface Item {
  text: string;
  details?: string[];
  isBad?: boolean;
}

const MAX_FAMILIES = 10;
const MAX_OUTCOMES_OF_FAMILY = 3;
const MAX_ORDERS = 30;
const MAX_FILE_CHANGES = 20;
const STEPS_AT_EACH_END = 8;
const SAME_VERSION =
  'The version stays, so the new rules apply to the stored enactments too. A new title would make it a new version.';

const WORDS: Record<string, Record<CheckResult['verdict'], string> | undefined> = {
  safety: { holds: 'safe', violated: 'unsafe', inconclusive: 'undecided', skipped: 'not verified' },
  liveness: { holds: 'live', violated: 'not live', inconclusive: 'undecided', skipped: 'not verified' },
};
const REQUIREMENT_WORDS = { holds: 'met', violated: 'violated', inconclusive: 'undecided', skipped: 'not read' };

/** One sentence for the whole. */
export function verdictOn({ result, sameMessages, upgrade, obstacles }: Changes): string {
  if (result === 'inconclusive') return 'Inconclusive: no change was found, but not all could be compared.';
  if (result === 'same') return 'No verdict, outcome, order or message has changed.';
  if (sameMessages === null || obstacles.before !== null) return 'Changed.';
  if (obstacles.after !== null) return 'Changed, and agents can no longer be generated.';
  if (!sameMessages) return 'Changed, and so have the messages.';
  return upgrade?.mustRegenerate
    ? 'Changed, and agents must be generated again.'
    : 'Changed, but deployed agents can stay as they are.';
}

/** Only those that have something to say. */
export function sectionsOf(changes: Changes): Section[] {
  const { errors, verdicts, reach, outcomes, orders, declarations, sees, doubts } = changes;
  const scope = forOneBinding(outcomes.keys);
  const sections: Section[] = [
    {
      kind: 'verdicts',
      title: 'Verdicts',
      items: [...errors.map(errorItem), ...verdicts.map(verdictItem), ...reach.map(reachItem)],
    },
    { kind: 'gained', title: `Outcomes gained${scope}`, items: familyItems(outcomes.gained, outcomes.isWhole, true) },
    { kind: 'lost', title: `Outcomes lost${scope}`, items: familyItems(outcomes.lost, outcomes.isWhole, false) },
    { kind: 'orders', title: 'Orders', items: orderItems(orders) },
    { kind: 'declarations', title: 'Declarations', items: declarations.map(declarationItem) },
    { kind: 'sees', title: 'Who sees what', items: seesItems(sees) },
    { kind: 'agents', title: 'Agents', items: agentItems(changes).map((text) => ({ text })) },
    { kind: 'doubts', title: 'Not compared', items: doubts.map((text) => ({ text })) },
  ];
  return sections.filter(({ items }) => items.length > 0);
}

function errorItem({ change, code, message, line }: ErrorChange): Item {
  return change === 'gained'
    ? { text: `Line ${line} has a new error (${code}): ${message}`, isBad: true }
    : { text: `An error is gone (${code}): ${message}` };
}

function reachItem({ requirement, reason }: ReachChange): Item {
  return reason === undefined
    ? { text: `The BSPL can now meet "${requirement}".` }
    : { text: `The requirement "${requirement}" is now out of reach of the BSPL.`, details: [reason], isBad: true };
}

function verdictItem({ subject, before, after }: VerdictChange): Item {
  const property = Object.hasOwn(WORDS, subject) && before && after ? WORDS[subject] : undefined;
  const tell = ({ verdict, violations }: CheckResult): string =>
    (property ?? REQUIREMENT_WORDS)[verdict] + (violations.length > 0 ? ` (${listOf(violations)})` : '');
  const isBad = after?.verdict === 'violated';
  const name = property ? 'The protocol' : `The requirement "${subject}"`;
  if (before && after) return { text: `${name} was ${tell(before)}, and is now ${tell(after)}.`, isBad };
  if (after) return { text: `${name} is new, and is ${tell(after)}.`, isBad };
  return { text: `${name} is gone.${before ? ` It was ${tell(before)}.` : ''}` };
}

function familyItems(families: Family[], isWhole: boolean, areGained: boolean): Item[] {
  const items = families.slice(0, MAX_FAMILIES).map((family): Item => {
    const { ending, outcomes } = family;
    const untold = outcomes.length - MAX_OUTCOMES_OF_FAMILY;
    const more = untold > 0 ? [`… and ${isWhole ? '' : 'at least '}${untold} more`] : [];
    return {
      text: `${ending[0].toUpperCase()}${ending.slice(1)}: ${describeFamily(family)}`,
      details: [...outcomes.slice(0, MAX_OUTCOMES_OF_FAMILY).map(({ steps }) => describeSteps(steps)), ...more],
      isBad: areGained && ending !== 'complete',
    };
  });
  const untold = families.length - MAX_FAMILIES;
  return untold > 0 ? [...items, { text: `… and ${countOf(untold, 'more kind')} of outcome` }] : items;
}

function orderItems({ changes, bindings }: OrderChanges): Item[] {
  const scope = bindings === undefined ? '' : `, with up to ${countOf(bindings, 'binding')} of each key`;
  const items = changes.slice(0, MAX_ORDERS).map(({ action, after, change, steps }): Item => {
    return change === 'lost'
      ? { text: `${action} can now happen without ${after}.`, details: [describeSteps(steps)] }
      : { text: `${action} now happens only after ${after}${scope}.`, details: [`Earlier: ${describeSteps(steps)}`] };
  });
  const untold = changes.length - MAX_ORDERS;
  return untold > 0 ? [...items, { text: `… and ${countOf(untold, 'more order')}` }] : items;
}

function declarationItem({ kind, name, before, after }: DeclarationChange): Item {
  const sentences = {
    role: `${name} is now performed by ${after}, and no longer by ${before}.`,
    optional: `${name} is now ${after}.`,
    each: `${name} ${nowAndNoLonger('waits for', before, after)}.`,
    one: `${name} ${nowAndNoLonger('has', before, after)}.`,
    ranking: `The sayso over ${name} was ${before}, and is now ${after}.`,
    type: `The type of ${name} was ${before}, and is now ${after}.`,
    key: `${name} is now ${after}.`,
    what: `"what" was "${before}", and is now "${after}".`,
  };
  return { text: sentences[kind] };
}

/** Either text may be empty. */
function nowAndNoLonger(verb: string, before: string, after: string): string {
  const parts = [after && `now ${verb} "${after}"`, before && `no longer ${verb} "${before}"`];
  return parts.filter((part) => part !== '').join(', and ');
}

/** "Order → Bake & Cancel", where the last two happen at once. */
function describeSteps(steps: Steps): string {
  const told = steps.map((step) => step.map(printEvent).join(' & '));
  return elide(told, STEPS_AT_EACH_END, (count) => countOf(count, 'more step')).join(' → ') || 'nothing happens';
}

function seesItems(sees: Changes['sees']): Item[] {
  return [...groupBy(sees, ({ role, change }) => `${role} ${change === 'gained' ? 'now gets' : 'no longer gets'}`)].map(
    ([lead, own]) => ({
      text: `${lead} ${listOf(
        own.map(({ attribute }) => attribute),
        'and',
        Infinity,
      )}.`,
    }),
  );
}

function agentItems({ result, sameMessages, upgrade, obstacles }: Changes): string[] {
  if (result !== 'changed' || sameMessages === null) return [];
  if (obstacles.after !== null) return [obstacles.after];
  if (obstacles.before !== null || !upgrade)
    return ['Agents can now be generated. The earlier version could have none.'];
  if (!upgrade.mustRegenerate) return [];
  const fileChanges = [
    ...(upgrade.from === upgrade.to ? [SAME_VERSION] : []),
    ...upgrade.methods.map((methods) => `The file of ${methods.role} ${describeDifference(methods)}.`),
    ...upgrade.arguments.map((one) => `For ${one.role}, actions.${one.class} ${describeDifference(one)}.`),
  ];
  const told = elide(
    fileChanges,
    MAX_FILE_CHANGES / 2,
    (count) => `… and ${countOf(count, 'more change')} like these.`,
  );
  if (sameMessages)
    return [
      'Agents must be generated again: deployed ones keep the old rules until then.',
      ...told,
      `No message has changed, so the version stays ${upgrade.to}. The new rules then apply to open enactments too.`,
    ];
  return [
    `Deployed agents need a new version: ${upgrade.from} becomes ${upgrade.to}.`,
    `The messages of ${listOf(upgrade.roles)} have changed.`,
    ...told,
    describeOrder(upgrade),
  ];
}

function describeDifference({ added, removed }: Difference): string {
  const parts = [added.length > 0 && `gains ${listOf(added)}`, removed.length > 0 && `loses ${listOf(removed)}`];
  return parts.filter(Boolean).join(', and ');
}

function describeOrder({ order, openers }: Upgrade): string {
  const keep = 'Generate each role with --keep-version.';
  if (order)
    return `${keep} Upgrade ${order.map((roles) => listOf(roles)).join(' first, and then ')}: no enactment has to wait.`;
  const why = `each of ${listOf(openers)} can open an enactment in one of the versions`;
  return `${keep} No order of upgrades avoids a pause, because ${why}. Upgrade those last, and close together.`;
}
