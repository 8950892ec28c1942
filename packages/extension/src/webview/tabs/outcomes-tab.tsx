// The ways in which an enactment can end, and the picked one in lanes below them.
import { type Choice, countOf, describeWay, listOf, type Outcomes, questionFor, type Way } from '@langshaw/core';
import type { JSX } from 'preact';
import { Enactment } from '../parts/enactment';
import { ENDINGS } from '../parts/ending';
import { RequireButtons } from '../parts/require';
import type { TabProps } from '../state';
import { useAnswer } from '../use-answer';

export function OutcomesTab({ state, update, version, savedText }: TabProps): JSX.Element {
  const { value: outcomes, problem } = useAnswer('outcomes', { savedText }, version);
  const picked = outcomes?.choices
    .flatMap((choice) => choice.ways.filter((way) => identityOf(choice, way) === state.way))
    .at(0);
  const pickedChoice = outcomes?.choices.find(({ ways }) => picked && ways.includes(picked));
  const isLost = picked?.change === 'lost';
  const question = picked && { steps: picked.steps, savedText: isLost ? savedText : undefined };
  const scene = useAnswer('scene', question, version).value;
  if (!outcomes) return <p class="note late">{problem ?? 'Listing the outcomes…'}</p>;

  const { always, choices, alwaysStuck, keys, isWhole } = outcomes;
  const row = (choice: Choice, way: Way): JSX.Element => {
    const identity = identityOf(choice, way);
    return (
      <button
        key={identity}
        class={`way ${way.ending} ${way.change ?? ''}`}
        aria-pressed={way === picked}
        onClick={() => update({ way: way === picked ? undefined : identity })}
      >
        <b>{ENDINGS[way.ending]}</b>
        <span class="actions">{describeWay(choice, way)}</span>
        {way.change && <span class="change">{way.change}</span>}
      </button>
    );
  };
  return (
    <>
      <div class="outcomes">
        <Changes {...outcomes} />
        <p>
          <strong>Always:</strong> {always.length > 0 ? listOf(always, 'and', 12) : 'nothing'}
        </p>
        {choices.map((choice, index) => (
          <div role="group" aria-label={`Choice ${index + 1}`} key={choice.actions.join()}>
            <strong>{index === 0 ? 'One of:' : 'And, independently, one of:'}</strong>
            {choice.ways.map((way) => row(choice, way))}
          </div>
        ))}
        {choices.length === 0 && isWhole && <p class="faint">Every enactment ends with just these actions.</p>}
        {alwaysStuck && (
          <p class="ending stuck">
            ■ Every enactment ends stuck: none meets <code>what</code>.
          </p>
        )}
        {keys.length > 0 && <p class="faint">That is for one binding of {listOf(keys)}.</p>}
        {!isWhole && <p class="banner">Inconclusive: the list was cut short.</p>}
      </div>
      {picked && pickedChoice && <RequireButtons query={questionFor(pickedChoice, picked)} />}
      {picked && isLost && <p class="note">As it was in the saved file:</p>}
      {picked && scene && <Enactment scene={scene} update={isLost ? undefined : update} />}
    </>
  );
}

/** A way whose ending has changed is listed twice: as lost, and as gained. */
function identityOf(choice: Choice, way: Way): string {
  return `${describeWay(choice, way)}${way.change === 'lost' ? ' (lost)' : ''}`;
}

function Changes({ choices }: Outcomes): JSX.Element | null {
  const ways = choices.flatMap((choice) => choice.ways);
  const [gained, lost] = ['gained', 'lost'].map((kind) => ways.filter(({ change }) => change === kind).length);
  if (gained + lost === 0) return null;
  return (
    <p class="changes" role="status">
      Since the file was saved: {countOf(gained, 'outcome')} gained, {lost} lost.
    </p>
  );
}
