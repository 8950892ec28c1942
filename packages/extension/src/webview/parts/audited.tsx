// The enactments of an audit, one at a time: the lanes, and what the audit says.
import { type Replay, titleOf } from '@langshaw/audit';
import type { JSX } from 'preact';
import type { ShownAudit } from '../../explorer/messages';
import type { TabProps } from '../state';
import { useAnswer } from '../use-answer';
import { verdictOn } from './audit-verdict';
import { Enactment } from './enactment';

type Props = TabProps & { audit: ShownAudit };

export function Audited(props: Props): JSX.Element {
  const { audit, update } = props;
  const { enactments, picked } = audit;
  const pick = (index: number): void => update({ audit: { ...audit, picked: index } });
  return (
    <>
      <div class="toolbar">
        <select aria-label="Enactment" value={picked} onChange={(event) => pick(Number(event.currentTarget.value))}>
          {enactments.map((enactment, index) => (
            <option key={index} value={index}>
              {titleOf(enactment)}: {enactment.status}
            </option>
          ))}
        </select>
        <button disabled={picked === 0} onClick={() => pick(picked - 1)}>
          Previous
        </button>
        <button disabled={picked === enactments.length - 1} onClick={() => pick(picked + 1)}>
          Next
        </button>
      </div>
      <Picked key={JSON.stringify(enactments[picked])} {...props} audited={enactments[picked]} />
    </>
  );
}

function Picked({ audit, audited, version, update }: Props & { audited: Replay }): JSX.Element {
  const { steps, offending, status, rule, versionName } = audited;
  const earlierText = versionName === undefined ? undefined : audit.sources[versionName];
  const hasLanes = steps.length + offending.length > 0;
  const { value: scene, problem } = useAnswer(
    'scene',
    hasLanes ? { steps, offending, earlierText } : undefined,
    version,
  );
  const line = useAnswer('ruleLine', rule && versionName === undefined ? { rule } : undefined, version);
  const verdict = verdictOn(audited, audit.files, line.pending || version === undefined ? undefined : line.value);
  if (!scene)
    return (
      <>
        {verdict.view}
        <p class="note">{problem}</p>
      </>
    );
  const allowed = scene.steps.filter((step) => step.some(({ fault }) => fault !== 'impossible'));
  const playOn = (): void => update({ tab: 'play', play: { steps, cursor: steps.length } });
  return (
    <>
      {allowed.length < steps.length && (
        <p class="banner">The protocol has changed since the audit, and no longer allows all of these steps.</p>
      )}
      <Enactment scene={scene} verdict={verdict}>
        {status === 'open' && versionName === undefined && (
          <button class="primary" onClick={playOn}>
            Play on from here
          </button>
        )}
      </Enactment>
    </>
  );
}
