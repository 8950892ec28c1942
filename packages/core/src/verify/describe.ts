// Counterexamples told as sentences.
import { printCondition } from '../condition';
import { type Event, printEvent, printKeys, type Protocol, type Steps } from '../protocol';
import { groupBy, unique, uniqueBy } from '../util/collections';
import { capitalize, clip, countOf, elide, listOf } from '../util/words';
import type { UnmetClause, UnsafePair } from './verification';

const MAX_CAUSES = 2;

export function describeUnsafe({ actions, steps }: UnsafePair): string {
  return `${actions[0]} and ${actions[1]} can both happen: ${describeLead(steps)}, ${describeStep(steps[steps.length - 1])}.`;
}

/** Leads with the actions after which the clause is lost, and then says how. */
export function describeUnmet(protocol: Protocol, { clause, reasons, after, keys, declined }: UnmetClause): string {
  const goal = `"${clip(printCondition(protocol.what[clause]))}"${keys ? ` for ${printKeys(keys)}` : ''}`;
  const culprits = after.map(printEvent);
  const loss = declined ? `if ${describeDeclined(declined)}, nothing meets ${goal}.` : `nothing can meet ${goal}.`;
  const lead = culprits.length > 0 ? `After ${listOf(culprits, 'and', 4)}, ${loss}` : capitalize(loss);
  // The other ways out were closed on the way to the culprits, and the counterexample shows them.
  const ofCulprits = reasons.filter(({ cause }) => culprits.some((culprit) => cause.includes(`by ${culprit} (`)));
  const ofWaiting = reasons.filter(({ lines }) => lines.length === 0);
  const causes = uniqueBy(
    [...ofCulprits, ...ofWaiting, ...(ofCulprits.length > 0 ? [] : reasons)],
    // Two members of one cycle of waiting give the same words in another order.
    ({ cause }) => unique(cause.split(' ')).sort().join(),
  );
  const told = causes.slice(0, MAX_CAUSES).map(({ cause }) => `${cause}.`);
  return [lead, ...told].join(' ');
}

/** "Buyer declines Complain and Return, and Bank declines Recall". */
export function describeDeclined(events: readonly Event[]): string {
  const byRole = [...groupBy(events, ({ role }) => role)];
  const told = byRole.map(([role, own]) => `${role} declines ${listOf(own.map(printEvent))}`);
  return elide(told, 3, (count) => countOf(count, 'more role declines', 'more roles decline')).join(', and ');
}

/** What comes before the last step: "after Book, then Confirm". */
export function describeLead(steps: Steps): string {
  return steps.length > 1 ? `after ${describeSequence(steps.slice(0, -1))}` : 'at the very start';
}

export function describeSequence(steps: Steps): string {
  const told = steps.map((step) => (step.length > 1 ? `${listOf(step.map(printEvent))} at once` : printEvent(step[0])));
  return elide(told, 4, (count) => countOf(count, 'more step')).join(', then ');
}

/** "Guest performs Cancel while Host performs Seat". */
function describeStep(step: Event[]): string {
  return step.map((event) => `${event.role} performs ${printEvent(event)}`).join(' while ');
}
