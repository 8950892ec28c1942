// A counterexample, the enactment that a question found, or one from an audit.
import { countOf } from '@langshaw/core';
import type { ViolationSubject } from '@langshaw/server';
import type { JSX } from 'preact';
import { host } from '../host';
import { Audited } from '../parts/audited';
import { Enactment, type Caption } from '../parts/enactment';
import { requireInText } from '../parts/require';
import { AUDITED, FOUND, type TabProps } from '../state';
import { useAnswer } from '../use-answer';

export function LanesTab(props: TabProps): JSX.Element {
  const { state, update, report } = props;
  const subjects = [...report.violations, ...report.witnesses];
  const choices = [
    ...subjects,
    ...(state.query === undefined ? [] : [{ id: FOUND, title: `Find: ${state.query}` }]),
    ...(state.audit ? [{ id: AUDITED, title: 'The last audit' }] : []),
  ];
  const shown = (choices.find(({ id }) => id === state.shown) ?? choices.at(0))?.id;
  const subject = subjects.find(({ id }) => id === shown);
  return (
    <>
      <div class="toolbar">
        {shown !== undefined && (
          <select
            aria-label="What to show"
            value={shown}
            onChange={(event) => update({ shown: event.currentTarget.value })}
          >
            {choices.map(({ id, title }, index) => (
              <option key={id} value={id}>
                {choices.length > 1 ? `${index + 1} of ${choices.length}. ` : ''}
                {title}
              </option>
            ))}
          </select>
        )}
        <button onClick={() => host.postMessage({ type: 'find' })}>Find enactment…</button>
      </div>
      {shown === undefined && <NoCounterexample {...props} />}
      {shown === FOUND && <Found {...props} />}
      {shown === AUDITED && state.audit && <Audited {...props} audit={state.audit} />}
      {subject && <Counterexample {...props} subject={subject} />}
    </>
  );
}

function Counterexample({ subject, report, version, update }: TabProps & { subject: ViolationSubject }): JSX.Element {
  const { id: violation, requirement, hasEnactment } = subject;
  const question = hasEnactment ? { violation } : undefined;
  const { value, problem } = useAnswer('scene', question, version === report.version ? version : undefined);
  const verdict = requirement && verdictOn(requirement, report.witnesses.includes(subject));
  if (!hasEnactment) return <>{verdict?.view}</>;
  return value ? <Enactment scene={value} update={update} verdict={verdict} /> : <p class="note">{problem}</p>;
}

function verdictOn({ text, explanation }: NonNullable<ViolationSubject['requirement']>, isMet: boolean): Caption {
  const lead = `The requirement "${text}" is ${isMet ? 'met' : 'violated'}.`;
  const view = (
    <div class={isMet ? 'ending complete' : 'ending unsafe'}>
      <strong>{`${isMet ? '✓' : '✕'} ${lead}`}</strong> {explanation}
    </div>
  );
  return { view, sentences: [lead, explanation], isBad: !isMet };
}

function Found({ state: { query = '' }, version, update }: TabProps): JSX.Element {
  const search = useAnswer('find', { query }, version);
  const steps = search.value?.result === 'found' ? search.value.steps : undefined;
  const scene = useAnswer('scene', steps && !search.pending ? { steps } : undefined, version);
  if (search.pending)
    return (
      <p class="note late" role="status">
        Searching… <button onClick={() => search.cancel()}>Cancel</button>
      </p>
    );
  if (search.value?.result === 'none')
    return (
      <p class="note">
        No finished enactment{' '}
        {search.value.bindings && `with up to ${countOf(search.value.bindings, 'binding')} of each key `}has{' '}
        <code>{query}</code>.{' '}
        <button onClick={() => requireInText({ quantifier: 'never', query })}>Require that it never happens</button>
      </p>
    );
  if (search.value?.result === 'inconclusive')
    return <p class="note">Inconclusive: the search reached its limit before it found an enactment.</p>;
  return steps && scene.value ? (
    <Enactment scene={scene.value} update={update} query={query} />
  ) : (
    <p class="note">{search.problem ?? scene.problem}</p>
  );
}

function NoCounterexample({ report: { status, notes }, update }: TabProps): JSX.Element {
  const lead =
    status === 'safe-and-live'
      ? 'There is no counterexample: no enactment breaks a nono, and each one ends complete.'
      : 'No counterexample has been found.';
  return (
    <div class="note">
      <p>{lead}</p>
      {notes.map((note) => (
        <p key={note}>Note: {note}.</p>
      ))}
      <p>
        <button onClick={() => update({ tab: 'branches' })}>See the branches</button>{' '}
        <button onClick={() => update({ tab: 'play' })}>Play the protocol</button>
      </p>
    </div>
  );
}
