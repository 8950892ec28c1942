// A scene as plain text.
import { unique } from '../util/collections';
import { countOf, forOneBinding, listOf, padToWidth, widthOf } from '../util/words';
import { describeDeclined } from '../verify/describe';
import type { Family } from './compare';
import type { Choice, Outcomes, Way } from './outcomes';
import type { ClauseStatus, Performed, Scene } from './scene';

/**
 * One line for each action, by step and role, and one for those that are declined. With `fold`, the steps that only
 * finish a stuck enactment share one.
 */
export function stepLines({ steps, decisiveSteps, declined }: Scene, fold = false): string[] {
  const shown = fold ? steps.slice(0, decisiveSteps) : steps;
  const widest = (text: (performed: Performed) => string): number =>
    shown.flat().reduce((max, performed) => Math.max(max, widthOf(text(performed))), 0);
  const roleWidth = widest(({ event }) => `${event.role}:`);
  const labelWidth = widest(({ label }) => label);
  const numberWidth = `${shown.length}.`.length;
  const lines = shown.flatMap((step, index) =>
    step.map(({ event, label, binds, fault }, place) => {
      const number = (place === 0 ? `${index + 1}.` : '&').padStart(numberWidth);
      const notes = [
        binds.length > 0 && `binds ${binds.join(', ')}`,
        place > 0 && 'in the same step',
        fault && 'breaks the rule',
      ].filter(Boolean);
      return `${number} ${padToWidth(`${event.role}:`, roleWidth)} ${padToWidth(label, labelWidth)}  ${notes.join(', ')}`.trimEnd();
    }),
  );
  const folded = steps.slice(shown.length);
  const remarks = [folded.length > 0 && describeFolded(folded), declined.length > 0 && describeDeclined(declined)];
  return [...lines, ...remarks.filter(Boolean).map((remark) => `${' '.repeat(numberWidth)} ${remark}`)];
}

export function describeFolded(steps: Performed[][]): string {
  const labels = listOf(
    steps.flat().map(({ label }) => label),
    'and',
    4,
  );
  return `${countOf(steps.length, 'more step')} that only ${steps.length > 1 ? 'finish' : 'finishes'} it: ${labels}`;
}

/** How the enactment stands, in a sentence for each fact. */
export function endingLines({ ending, breaches, clauses }: Scene): string[] {
  if (ending === undefined) return ['More can happen.'];
  if (ending === 'complete') return ['Complete: every clause of "what" is met.'];
  if (ending === 'stuck') return clauses.filter(({ met }) => !met).flatMap(stuckLines);
  return breaches.map(({ labels, line }) => `Unsafe: ${listOf(labels)} both happen, against the nono on line ${line}.`);
}

/** What is said under an enactment, on the screen and in each export. */
export interface Conclusion {
  /** The first is the verdict, in a few words. */
  sentences: string[];
  isBad: boolean;
}

/** For an enactment that is shown for its own sake, and not as evidence for a requirement or an audit. */
export function conclusionOf(scene: Scene): Conclusion {
  return { sentences: endingLines(scene), isBad: scene.ending === 'unsafe' || scene.ending === 'stuck' };
}

export function transcript(scene: Scene, { sentences } = conclusionOf(scene)): string {
  const steps = scene.steps.length > 0 ? [...stepLines(scene), ''] : [];
  return [scene.name, '', ...steps, ...sentences, ''].join('\n');
}

function stuckLines({ text, binding, reasons }: ClauseStatus): string[] {
  const lead = `Stuck: nothing more has to happen, and "${text}" is unmet${binding ? ` for ${binding}` : ''}.`;
  return [lead, ...reasons.map((reason) => `${reason.text}.`)];
}

/** "any outcome with Land and without Divert". A family that names no action is all outcomes with its ending. */
export function describeFamily({ ending, performed, omitted }: Family): string {
  const parts = [
    ...(performed.length > 0 ? [`with ${listOf(performed, 'and', 12)}`] : []),
    ...(omitted.length > 0 ? [`without ${listOf(omitted, 'or', 12)}`] : []),
  ];
  return parts.length > 0 ? `any outcome ${parts.join(' and ')}` : `any ${ending} outcome`;
}

/** The choices of a list under their headings, and then each combination that is stuck. */
export function groupsOf({ choices, stuckTogether }: Outcomes): { heading: string; choice: Choice }[] {
  return [
    ...choices.map((choice, index) => ({ heading: index === 0 ? 'One of' : 'And, independently, one of', choice })),
    ...stuckTogether.map((choice) => ({ heading: 'Some complete lines are stuck together, such as', choice })),
  ];
}

/** A sentence for each thing that a reader of the list must know. */
export function notesOn({ optional, alwaysStuck, keys, isWhole }: Outcomes): string[] {
  return [
    ...(optional.length > 0 ? [`Optional, and so may be declined: ${listOf(optional, 'and', 12)}.`] : []),
    ...(alwaysStuck ? ['Every enactment ends stuck: none meets "what".'] : []),
    ...(keys.length > 0 ? [`That is${forOneBinding(keys)}.`] : []),
    ...(isWhole ? [] : ['Inconclusive: the list was cut short.']),
  ];
}

/** "Approve and Repair (with Invoice and Pay); Complain is declined". The deciding actions come first. */
export function describeWay(choice: Choice, { actions, deciding, declined }: Way): string {
  const declines = `${listOf(declined)} ${declined.length > 1 ? 'are' : 'is'} declined`;
  const others = actions.filter((action) => !deciding.includes(action));
  const none = choice.actions.length > 1 ? `none of ${listOf(choice.actions)}` : `no ${choice.actions[0]}`;
  const performed =
    deciding.length === 0 || others.length === 0
      ? listOf(actions, 'and', Infinity)
      : `${listOf(deciding, 'and', Infinity)} (with ${listOf(others)})`;
  if (declined.length === choice.actions.length) return declines;
  return (actions.length > 0 ? performed : none) + (declined.length > 0 ? `; ${declines}` : '');
}

/**
 * The expression that just this way meets: "Refund and not Ship". It has each action of the choice, because a shorter one
 * could come to fit another way after an edit.
 */
export function questionFor(choice: Choice, way: Way): string {
  const absent = choice.actions.filter((action) => !way.actions.includes(action));
  return [...unique([...way.deciding, ...way.actions]), ...absent.map((action) => `not ${action}`)].join(' and ');
}
