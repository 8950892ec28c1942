// Counterexamples told as sentences.
import { printCondition } from '../condition';
import { type Event, printEvent, type Protocol, type Steps } from '../protocol';
import { clip, countOf, elide, listOf } from '../util/words';
import type { UnmetClause, UnsafePair } from '../verify/verification';

const REASONS_TOLD = 3;

export function describeUnsafe({ actions, steps }: UnsafePair): string {
  const lead = steps.length > 1 ? `after ${describeSequence(steps.slice(0, -1))}` : 'at the very start';
  return `${actions[0]} and ${actions[1]} can both happen: ${lead}, ${describeStep(steps[steps.length - 1])}.`;
}

export function describeUnmet(protocol: Protocol, { clause, steps, reasons }: UnmetClause): string {
  const lead =
    steps.length > 0 ? `after ${describeSequence(steps)}, nothing more can happen` : 'nothing can happen at the start';
  const told: string[] = [];
  let untold = 0;
  for (const { text } of reasons) {
    // The reason for one action often passes through another, which then needs none of its own.
    if (told.some((earlier) => earlier.includes(` ${text.split(/[;.] /)[0]}`))) continue;
    if (told.length < REASONS_TOLD) told.push(` ${text}.`);
    else untold++;
  }
  const rest = untold > 0 ? ` The counterexample explains ${countOf(untold, 'more action')}.` : '';
  return `"${clip(printCondition(protocol.what[clause]))}" can stay unmet: ${lead}.${told.join('')}${rest}`;
}

function describeSequence(steps: Steps): string {
  const told = steps.map((step) => (step.length > 1 ? `${listOf(step.map(printEvent))} at once` : printEvent(step[0])));
  return elide(told, 4, (count) => countOf(count, 'more step')).join(', then ');
}

/** "Guest performs Cancel while Host performs Seat". */
function describeStep(step: Event[]): string {
  return step.map((event) => `${event.role} performs ${printEvent(event)}`).join(' while ');
}
