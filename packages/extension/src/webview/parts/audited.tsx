// An enactment from an audit: its lanes, and what the audit says of it.
import { type AuditStatus, printPlaces, type Replay } from '@langshaw/core';
import type { JSX } from 'preact';
import { host } from '../host';
import type { TabProps } from '../state';
import { useAnswer } from '../use-answer';
import { Enactment } from './enactment';

const LEADS: Record<AuditStatus, [text: string, style: string]> = {
  violated: ['✕ Violated.', 'unsafe'],
  undecided: ['? Undecided.', 'stuck'],
  open: ['… Open.', 'stuck'],
  complete: ['✓ Complete.', 'complete'],
};

export function Audited({ audited, version, update }: TabProps & { audited: Replay }): JSX.Element {
  const { steps, status } = audited;
  const { value: scene, problem } = useAnswer('scene', { steps }, version);
  const verdict = <Verdict {...audited} />;
  if (!scene || steps.length === 0)
    return (
      <>
        {verdict}
        <p class="note">{problem}</p>
      </>
    );
  const playOn = (): void => update({ tab: 'play', play: { steps, cursor: steps.length } });
  return (
    <>
      {scene.steps.length < steps.length && (
        <p class="banner">The protocol has changed since the audit, and no longer allows all of these steps.</p>
      )}
      <Enactment scene={scene} verdict={verdict}>
        {status === 'open' && (
          <button class="primary" onClick={playOn}>
            Play on from here
          </button>
        )}
      </Enactment>
    </>
  );
}

function Verdict({ status, reason, role, protocolLine, logLines = [], notes, steps }: Replay): JSX.Element {
  const [lead, style] = LEADS[status];
  const extent = status === 'violated' ? 'as much of the logs as the protocol allows' : 'one possible order';
  return (
    <div class={`ending ${style}`}>
      <p>
        <strong>{lead}</strong> {reason}
      </p>
      <ul>
        {role !== undefined && <li>At fault: {role}</li>}
        {protocolLine !== undefined && (
          <li>
            The rule is on{' '}
            <button class="link" onClick={() => host.postMessage({ type: 'reveal', line: protocolLine })}>
              line {protocolLine}
            </button>
          </li>
        )}
        {logLines.length > 0 && <li>In the logs: {printPlaces(logLines)}</li>}
      </ul>
      {steps.length > 0 && <p class="faint">{[`The lanes show ${extent}.`, ...notes].join(' ')}</p>}
    </div>
  );
}
