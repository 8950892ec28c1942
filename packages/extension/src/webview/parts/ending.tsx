// How an enactment ends, and why.
import { describeDeclined, listOf, type Scene } from '@langshaw/core';
import type { JSX } from 'preact';
import { host } from '../host';

export const ENDINGS = { complete: '✓ complete', unsafe: '✕ unsafe', stuck: '■ stuck' };

const MAX_TOLD = 3;

export function Ending({
  scene: { ending, breaches, clauses, steps, declined },
}: {
  scene: Scene;
}): JSX.Element | null {
  if (ending === undefined) return null;
  if (ending === 'complete')
    return (
      <div class="ending complete">
        <strong>✓ Complete.</strong> Nothing more has to happen, and all of <code>what</code> is met.
        {declined.length > 0 && ` It ends here if ${describeDeclined(declined)}.`}
      </div>
    );
  if (ending === 'unsafe') {
    return (
      <div class="ending unsafe">
        {breaches.slice(0, MAX_TOLD).map(({ labels, line, step }) => {
          const roles = labels.map(
            (label) => steps[step].find((performed) => performed.label === label)?.event.role ?? '',
          );
          return (
            <p key={labels.join()}>
              <strong>✕ Unsafe: {listOf(labels)} both happen.</strong> Line {line} says that they never may. But in step{' '}
              {step + 1}, {listOf(roles)} act at the same moment, so neither sees the other in time.
            </p>
          );
        })}
      </div>
    );
  }
  return (
    <div class="ending stuck">
      {clauses
        .filter(({ met }) => !met)
        .map(({ text, binding, reasons }) => (
          <div key={text}>
            <p>
              <strong>
                ■ Stuck: {steps.length > 0 ? 'nothing more has to happen' : 'nothing can happen at all'}, and{' '}
                <code>{text}</code> is unmet{binding && ` for ${binding}`}.
              </strong>
            </p>
            <ul>
              {reasons.map(({ action, text: reason }) => (
                <li key={action}>
                  <button class="link" onClick={() => host.postMessage({ type: 'reveal', action })}>
                    {action}
                  </button>
                  {reason.startsWith(action) ? reason.slice(action.length) : `: ${reason}`}.
                </li>
              ))}
            </ul>
          </div>
        ))}
    </div>
  );
}
