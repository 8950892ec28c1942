// An enactment as a table: a column for each role, a row for each step, and each breach joined in red.
import { type Breach, listOf, type Performed, type Scene } from '@langshaw/core';
import { Fragment, type JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { host } from '../host';
import { WaitArrows } from './wait-arrows';

interface Props {
  scene: Scene;
  /** The step in view, from 0. */
  step: number;
  onStep: (step: number) => void;
}

const MAX_BREACHES_DRAWN = 6;
/** With more roles than this, the lanes are drawn tight. */
const FEW_ROLES = 4;

export function Lanes({ scene, step, onStep }: Props): JSX.Element {
  const { roles, steps, breaches } = scene;
  const table = useRef<HTMLTableElement>(null);
  const active = new Set(steps.flat().map(({ event }) => event.role));
  const tight = roles.length > FEW_ROLES;
  const isIdle = (role: string): boolean => tight && active.size > 0 && !active.has(role);
  useEffect(() => {
    host.postMessage({ type: 'highlight', actions: steps[step]?.map(({ event }) => event.action) ?? [] });
    return () => host.postMessage({ type: 'highlight', actions: [] });
  }, [scene, step]);
  useEffect(() => {
    const rows = [...(table.current?.querySelectorAll('tr.current') ?? [])];
    for (const row of rows.reverse())
      (row.querySelector('.action, .breach-label') ?? row).scrollIntoView({ block: 'nearest', inline: 'nearest' });
  }, [step, steps.length]);
  const onKeyDown = (event: KeyboardEvent): void => {
    const next = (
      { ArrowDown: step + 1, ArrowUp: step - 1, Home: 0, End: steps.length - 1 } as Record<string, number | undefined>
    )[event.key];
    if (next === undefined || !steps[next]) return;
    event.preventDefault();
    onStep(next);
    table.current?.querySelectorAll<HTMLElement>('.step-number')[next].focus();
  };
  return (
    <div class="lanes-scroller">
      <div class="lanes-sheet">
        <WaitArrows scene={scene} step={step} />
        <table class={tight ? 'lanes tight' : 'lanes'} ref={table} onKeyDown={onKeyDown} aria-label="Steps by role">
          <thead>
            <tr>
              <th scope="col" class="corner" aria-label="Step" />
              {roles.map((role) => (
                <th scope="col" key={role} class={isIdle(role) ? 'idle' : ''}>
                  <span>{role}</span>
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {steps.map((performed, index) => {
              const broken = breaches.filter((breach) => breach.step === index);
              const current = index === step;
              return (
                <Fragment key={index}>
                  <tr class={current ? 'step current' : 'step'} onClick={() => onStep(index)}>
                    <th scope="row">
                      <button
                        class="step-number"
                        tabIndex={current ? 0 : -1}
                        aria-current={current}
                        aria-label={`Step ${index + 1}`}
                      >
                        {index + 1}
                      </button>
                    </th>
                    {roles.map((role) => {
                      const own = performed.filter(({ event }) => event.role === role);
                      const inBreach = ({ label }: Performed): boolean =>
                        broken.some(({ labels }) => labels.includes(label));
                      return (
                        <td key={role} class={own.some(inBreach) ? 'in-breach' : ''}>
                          {own.map((one) => (
                            <Action key={one.label} performed={one} inBreach={inBreach(one)} current={current} />
                          ))}
                        </td>
                      );
                    })}
                  </tr>
                  {broken.slice(0, MAX_BREACHES_DRAWN).map((breach) => (
                    <Join key={breach.labels.join()} breach={breach} roles={roles} step={performed} current={current} />
                  ))}
                </Fragment>
              );
            })}
          </tbody>
        </table>
      </div>
    </div>
  );
}

function Action({
  performed: { event, label, binds, reuses, awaited, fault },
  inBreach,
  current,
}: {
  performed: Performed;
  inBreach: boolean;
  current: boolean;
}): JSX.Element {
  return (
    <button
      class={['action', (inBreach || fault) && 'in-breach', fault === 'impossible' && 'impossible']
        .filter(Boolean)
        .join(' ')}
      tabIndex={current ? 0 : -1}
      data-label={label}
      title={`${awaited.length > 0 ? `It waited for ${listOf(awaited)}. ` : ''}Reveal ${label} in the text`}
      onClick={() => host.postMessage({ type: 'reveal', action: event.action })}
    >
      <strong>{event.action}</strong>
      {Object.entries(event.keys ?? {}).map(([key, binding]) => (
        <span class="key" key={key}>
          {key} {binding}
        </span>
      ))}
      {binds.length > 0 && (
        <span class="binds">
          <i>binds</i> {binds.join(', ')}
        </span>
      )}
      {reuses.length > 0 && (
        <span class="reuses">
          <i>reuses</i> {reuses.join(', ')}
        </span>
      )}
      {fault && <span class="fault">✕ breaks the rule</span>}
    </button>
  );
}

function Join({
  breach,
  roles,
  step,
  current,
}: {
  breach: Breach;
  roles: string[];
  step: Performed[];
  current: boolean;
}): JSX.Element {
  const [first, last] = breach.labels
    .map((label) => roles.indexOf(step.find((performed) => performed.label === label)?.event.role ?? ''))
    .sort((a, b) => a - b);
  const pieceAt = (index: number): string =>
    index === first ? 'start' : index === last ? 'end' : index > first && index < last ? 'middle' : '';
  const rowClass = current ? 'join current' : 'join';
  return (
    <>
      <tr class={rowClass} aria-hidden="true">
        <th />
        {roles.map((role, index) => (
          <td key={role} class={pieceAt(index)} />
        ))}
      </tr>
      <tr class={rowClass}>
        <th />
        {first > 0 && <td colSpan={first} />}
        <td colSpan={last - first + 1}>
          <div class="breach-label">
            ✕ nono <span>{breach.labels.join(' ')}</span>
          </div>
        </td>
        {last < roles.length - 1 && <td colSpan={roles.length - 1 - last} />}
      </tr>
    </>
  );
}
