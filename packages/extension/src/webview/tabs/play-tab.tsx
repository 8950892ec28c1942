// Playing the protocol by hand, step by step.
import { type Attempt, countOf, type Event, printEvent, type Scene } from '@langshaw/core';
import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { Choices } from '../parts/choices';
import { Enactment } from '../parts/enactment';
import type { Play, TabProps } from '../state';
import { useAnswer } from '../use-answer';

export function PlayTab({ state: { play }, update, version }: TabProps): JSX.Element {
  const { steps, cursor } = play;
  const [attempted, setAttempted] = useState<Event[]>([]);
  const {
    value: scene,
    problem,
    pending,
  } = useAnswer('scene', { steps: steps.slice(0, cursor), bindings: 'spare', attempted }, version);
  const choices = useRef<HTMLDivElement>(null);
  const refocus = useRef(false);
  useEffect(() => {
    if (!refocus.current || pending) return;
    refocus.current = false;
    (choices.current?.querySelector<HTMLElement>('input') ?? document.getElementById('undo'))?.focus();
  });

  useEffect(() => choices.current?.scrollTo(0, 0), [scene?.steps.length]);

  // Steps that an edit has made impossible stay saved until the user moves on, in case the edit is undone.
  const valid = pending || !scene ? cursor : Math.min(cursor, scene.steps.length);
  const move = (change: Partial<Play>): void => {
    setAttempted([]);
    update({ play: { ...play, ...change } });
  };
  const successes = scene?.attempts.filter(({ failure }) => failure === undefined).map(({ event }) => event) ?? [];
  // A press counts once the server has said which of the attempts succeed.
  const [isPressed, setPressed] = useState(false);
  useEffect(() => {
    if (!isPressed || pending) return;
    setPressed(false);
    if (successes.length === 0) return;
    refocus.current = true;
    move({ steps: [...steps.slice(0, valid), successes], cursor: valid + 1 });
  }, [isPressed, pending]);
  if (!scene) return <p class="note">{problem}</p>;

  const frozen = version === undefined;
  return (
    <div class="play">
      <Enactment scene={scene}>
        <button id="undo" disabled={frozen || valid === 0} onClick={() => move({ cursor: valid - 1 })}>
          Undo
        </button>
        <button
          disabled={frozen || valid < cursor || cursor === steps.length}
          onClick={() => move({ cursor: cursor + 1 })}
        >
          Redo
        </button>
        <button disabled={frozen || cursor === 0} onClick={() => move({ cursor: 0 })}>
          Restart
        </button>
      </Enactment>
      {valid < cursor && (
        <p class="banner">
          The text no longer allows step {valid + 1}, so {countOf(cursor - valid, 'step')} fell away.
        </p>
      )}
      <Standing scene={scene} />
      <div class="choices" ref={choices}>
        <Choices scene={scene} attempted={attempted} disabled={frozen} onChange={setAttempted} />
      </div>
      {scene.options.some(({ obstacle }) => obstacle === undefined) && (
        <div class="next-step">
          <button
            class="primary"
            disabled={frozen || attempted.length === 0 || (!pending && successes.length === 0)}
            aria-busy={pending}
            onClick={() => setPressed(true)}
          >
            Perform step {valid + 1}
          </button>
          <Attempts attempts={scene.attempts} />
        </div>
      )}
    </div>
  );
}

function Standing({ scene: { bound, clauses } }: { scene: Scene }): JSX.Element {
  return (
    <dl class="standing">
      <dt>Bound</dt>
      <dd>{bound.join(', ') || 'nothing yet'}</dd>
      <dt>
        Met, {clauses.filter(({ met }) => met).length} of {clauses.length}
      </dt>
      <dd>
        {clauses.map(({ text, met }) => (
          <span key={text} class={met ? 'clause met' : 'clause'} aria-label={`${text}: ${met ? 'met' : 'not met'}`}>
            {met ? '✓' : '○'} {text}
          </span>
        ))}
      </dd>
    </dl>
  );
}

function Attempts({ attempts }: { attempts: Attempt[] }): JSX.Element {
  return (
    <ul class="attempts" role="status">
      {attempts.length === 0 && <li class="faint">Pick one action, or several to attempt at once.</li>}
      {attempts.map(({ event, failure }) => (
        <li key={printEvent(event)} class={failure === undefined ? 'succeeds' : 'fails'}>
          <b>
            {failure === undefined ? '✓' : '✕'} {printEvent(event)}
          </b>{' '}
          {failure ?? 'succeeds'}
        </li>
      ))}
    </ul>
  );
}
