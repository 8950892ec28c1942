// A scene as plain text.
import { listOf } from '../util/words';
import type { Performed, Scene } from './scene';

/** One line for each action, by step and role. */
export function stepLines({ steps }: Scene): string[] {
  const widest = (text: (performed: Performed) => string): number =>
    steps.flat().reduce((most, performed) => Math.max(most, text(performed).length), 0);
  const [roles, labels, digits] = [
    widest(({ event }) => event.role),
    widest(({ label }) => label),
    String(steps.length).length,
  ];
  return steps.flatMap((step, index) =>
    step.map(({ event, label, binds }, place) => {
      const number = place === 0 ? `${index + 1}.` : '&';
      const notes = [
        ...(binds.length > 0 ? [`binds ${binds.join(', ')}`] : []),
        ...(place > 0 ? ['in the same step'] : []),
      ];
      return `${number.padStart(digits + 1)} ${`${event.role}:`.padEnd(roles + 1)} ${label.padEnd(labels)}  ${notes.join(', ')}`.trimEnd();
    }),
  );
}

/** How the enactment stands, in a sentence for each fact. */
export function endingLines({ ending, breaches, clauses }: Scene): string[] {
  if (ending === 'unsafe')
    return breaches.map(
      ({ labels, line }) => `Unsafe: ${listOf(labels)} both happen, against the nono on line ${line}.`,
    );
  if (ending === 'complete') return ['Complete: every clause of "what" is met.'];
  if (ending === undefined) return ['More can happen.'];
  return clauses
    .filter(({ met }) => !met)
    .flatMap(({ text, reasons }) => [
      `Stuck: nothing more can happen, and "${text}" is unmet.`,
      ...reasons.map((reason) => `${reason.text}.`),
    ]);
}

export function transcript(scene: Scene): string {
  return [scene.name, '', ...stepLines(scene), ...(scene.steps.length > 0 ? [''] : []), ...endingLines(scene), ''].join(
    '\n',
  );
}
