// The changes in words, most important first. Text, Markdown, the page and the explorer all show these.
import type { Upgrade } from '@langshaw/agents';
import { countOf, describeFamily, elide, type Family, groupBy, listOf, type Outcome, printEvent } from '@langshaw/core';
import type { Changes, Verdict, VerdictChange } from './changes';

export interface Section {
  kind: 'verdicts' | 'gained' | 'lost' | 'sees' | 'agents' | 'doubts';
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
const MAX_ROLES = 20;
const STEPS_AT_EACH_END = 8;
const WORDS: Record<string, Record<Verdict['verdict'], string> | undefined> = {
  safety: { holds: 'safe', violated: 'unsafe', inconclusive: 'undecided', skipped: 'not verified' },
  liveness: { holds: 'live', violated: 'not live', inconclusive: 'undecided', skipped: 'not verified' },
};
const REQUIREMENT_WORDS = { holds: 'met', violated: 'violated', inconclusive: 'undecided', skipped: 'not read' };

/** One sentence for the whole. */
export function verdictOn({ result, sameMessages }: Changes): string {
  if (result === 'inconclusive') return 'Inconclusive: no change was found, but not all could be compared.';
  if (result === 'same') return 'No verdict, outcome or message has changed.';
  if (sameMessages === null) return 'Changed.';
  return sameMessages ? 'Changed, but deployed agents need no new version.' : 'Changed, and so have the messages.';
}

/** Only those that have something to say. */
export function sectionsOf(changes: Changes): Section[] {
  const { verdicts, outcomes, sees, doubts } = changes;
  const sections: Section[] = [
    { kind: 'verdicts', title: 'Verdicts', items: verdicts.map(verdictItem) },
    { kind: 'gained', title: 'Outcomes gained', items: familyItems(outcomes.gained, outcomes.isWhole, true) },
    { kind: 'lost', title: 'Outcomes lost', items: familyItems(outcomes.lost, outcomes.isWhole, false) },
    { kind: 'sees', title: 'Who sees what', items: seesItems(sees) },
    { kind: 'agents', title: 'Agents', items: agentItems(changes).map((text) => ({ text })) },
    { kind: 'doubts', title: 'Not compared', items: doubts.map((text) => ({ text })) },
  ];
  return sections.filter(({ items }) => items.length > 0);
}

function verdictItem({ subject, before, after }: VerdictChange): Item {
  const property = Object.hasOwn(WORDS, subject) && before && after ? WORDS[subject] : undefined;
  const tell = ({ verdict, violations }: Verdict): string =>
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
      details: [...outcomes.slice(0, MAX_OUTCOMES_OF_FAMILY).map(describeEnactment), ...more],
      isBad: areGained && ending !== 'complete',
    };
  });
  const untold = families.length - MAX_FAMILIES;
  return untold > 0 ? [...items, { text: `… and ${countOf(untold, 'more kind')} of outcome` }] : items;
}

/** "Order → Bake & Cancel", where the last two happen at once. */
function describeEnactment({ steps }: Outcome): string {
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

function agentItems({ sameMessages, upgrade, isDeployable }: Changes): string[] {
  if (sameMessages !== false) return [];
  if (!upgrade) return ['Only one of the two versions can be compiled.'];
  const methods = upgrade.methods.map(({ role, added, removed }) => {
    const parts = [added.length > 0 && `gains ${listOf(added)}`, removed.length > 0 && `loses ${listOf(removed)}`];
    return `The file of ${role} ${parts.filter(Boolean).join(', and ')}.`;
  });
  return [
    `Deployed agents need a new version: ${upgrade.from} becomes ${upgrade.to}.`,
    `The messages of ${listOf(upgrade.roles)} have changed.`,
    ...elide(methods, MAX_ROLES / 2, (count) => `So do the files of ${countOf(count, 'more role')}.`),
    isDeployable ? describeOrder(upgrade) : 'No agents are generated until the new version is safe and live.',
  ];
}

function describeOrder({ order, openers }: Upgrade): string {
  const keep = 'Generate each role with --keep-version.';
  if (order)
    return `${keep} Upgrade ${order.map((roles) => listOf(roles)).join(' first, and then ')}: no enactment has to wait.`;
  const why = `each of ${listOf(openers)} can open an enactment in one of the versions`;
  return `${keep} No order of upgrades avoids a pause, because ${why}. Upgrade those last, and close together.`;
}
