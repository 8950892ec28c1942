// The ways in which an enactment can end, and the picked one in lanes below them.
import { describeWay, groupsOf, isGained, listOf, notesOn, questionFor, type Choice, type Way } from '@langshaw/core';
import type { JSX } from 'preact';
import { changedFamilies, Changes } from '../parts/changes';
import { Enactment } from '../parts/enactment';
import { ENDINGS } from '../parts/ending';
import type { TabProps } from '../state';
import { useAnswer } from '../use-answer';

export function OutcomesTab({ state, update, version, baseline }: TabProps): JSX.Element {
  const { value: outcomes, problem } = useAnswer('outcomes', {}, version);
  const changes = useAnswer('changes', baseline && { earlierText: baseline.text }, version);
  const groups = outcomes ? groupsOf(outcomes) : [];
  const picked = groups
    .flatMap(({ choice }) => choice.ways.filter((way) => describeWay(choice, way) === state.way))
    .at(0);
  const pickedChoice = groups.find(({ choice }) => picked && choice.ways.includes(picked))?.choice;
  const pickedFamily = changedFamilies(changes).find(({ identity }) => identity === state.way);
  const isLost = pickedFamily?.change === 'lost';
  const steps = (picked ?? pickedFamily?.outcomes[0])?.steps;
  const question = steps && { steps, earlierText: isLost ? baseline?.text : undefined };
  const scene = useAnswer('scene', question, version).value;
  if (!outcomes) return <p class="note late">{problem ?? 'Listing the outcomes…'}</p>;

  const { always, choices, alwaysStuck, isWhole } = outcomes;
  const row = (choice: Choice, way: Way): JSX.Element => {
    const identity = describeWay(choice, way);
    const isNew = isGained(outcomes, choice, way, changes.value?.outcomes.gained ?? []);
    return (
      <button
        key={identity}
        class={`way ${way.ending}`}
        aria-pressed={way === picked}
        onClick={() => update({ way: way === picked ? undefined : identity })}
      >
        <b>{ENDINGS[way.ending]}</b>
        <span class="actions">{identity}</span>
        {isNew && <span class="change">gained</span>}
      </button>
    );
  };
  return (
    <>
      <div class="outcomes">
        {baseline && (
          <Changes baseline={baseline} asked={changes} picked={pickedFamily} onPick={(way) => update({ way })} />
        )}
        <p>
          <strong>Always:</strong> {always.length > 0 ? listOf(always, 'and', 12) : 'nothing'}
        </p>
        {groups.map(({ heading, choice }, index) => (
          <div role="group" aria-label={`Choice ${index + 1}`} key={choice.actions.join()}>
            <strong>{heading}:</strong>
            {choice.ways.map((way) => row(choice, way))}
          </div>
        ))}
        {choices.length === 0 && isWhole && <p class="faint">Every enactment ends with just these actions.</p>}
        {notesOn(outcomes).map((note) => (
          <p key={note} class={alwaysStuck || !isWhole ? 'banner' : 'faint'}>
            {note}
          </p>
        ))}
      </div>
      {isLost && <p class="note">One of them, as it was before:</p>}
      {steps && scene && (
        <Enactment
          scene={scene}
          update={isLost ? undefined : update}
          query={picked && pickedChoice && questionFor(pickedChoice, picked)}
        />
      )}
    </>
  );
}
