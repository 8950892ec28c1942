// An enactment from an audit: its lanes, and what the audit says of it.
import { type AuditStatus, printPlaces, type Replay } from '@langshaw/core';
import type { JSX } from 'preact';
import { host } from '../host';
import type { TabProps } from '../state';
import { useAnswer } from '../use-answer';
import { Enactment, type Verdict } from './enactment';

const LEADS: Record<AuditStatus, { mark: string; word: string; style: string }> = {
  violated: { mark: '✕', word: 'Violated.', style: 'unsafe' },
  undecided: { mark: '?', word: 'Undecided.', style: 'stuck' },
  open: { mark: '…', word: 'Open.', style: 'stuck' },
  complete: { mark: '✓', word: 'Complete.', style: 'complete' },
};

export function Audited({ audited, version, update }: TabProps & { audited: Replay }): JSX.Element {
  const { steps, status } = audited;
  const { value: scene, problem } = useAnswer('scene', { steps }, version);
  const verdict = verdictOn(audited);
  if (!scene || steps.length === 0)
    return (
      <>
        {verdict.view}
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

function verdictOn({ status, reason, role, protocolLine, logLines = [], notes, steps }: Replay): Verdict {
  const { mark, word, style } = LEADS[status];
  const extent = status === 'violated' ? 'as much of the logs as the protocol allows' : 'one possible order';
  const remark = steps.length > 0 ? [`The lanes show ${extent}.`, ...notes].join(' ') : undefined;
  const sentences = [
    `${word} ${reason}`,
    role === undefined ? undefined : `At fault: ${role}`,
    protocolLine === undefined ? undefined : `The rule is on line ${protocolLine}`,
    logLines.length === 0 ? undefined : `In the logs: ${printPlaces(logLines)}`,
    remark,
  ];
  const view = (
    <div class={`ending ${style}`}>
      <p>
        <strong>{`${mark} ${word}`}</strong> {reason}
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
      {remark && <p class="faint">{remark}</p>}
    </div>
  );
  return { view, sentences: sentences.filter((sentence) => sentence !== undefined), isBad: status === 'violated' };
}
