// The actions that can be attempted next, by role. After them all, why each other one cannot.
import { countOf, type Event, groupBy, type Option, printEvent, type Scene } from '@langshaw/core';
import type { JSX } from 'preact';
import { host } from '../host';

interface Props {
  scene: Scene;
  attempted: Event[];
  disabled: boolean;
  onChange: (attempted: Event[]) => void;
}

/** Past this many, the reasons are folded away. */
const MAX_REASONS_OPEN = 12;

export function Choices({ scene, attempted, disabled, onChange }: Props): JSX.Element {
  const closed = scene.options.filter(({ obstacle }) => obstacle !== undefined);
  const byRole = groupBy(
    scene.options.filter(({ obstacle }) => obstacle === undefined),
    ({ event }) => event.role,
  );
  const picked = new Set(attempted.map(printEvent));
  const toggle = ({ event, label }: Option): void =>
    onChange(picked.has(label) ? attempted.filter((other) => printEvent(other) !== label) : [...attempted, event]);
  return (
    <>
      {scene.roles
        .filter((role) => byRole.has(role))
        .map((role) => (
          <div class="role-choices" role="group" aria-label={role} key={role}>
            <strong>{role}</strong>
            <div>
              {byRole.get(role)?.map((option) => (
                <label class="choice" key={option.label}>
                  <input
                    type="checkbox"
                    disabled={disabled}
                    checked={picked.has(option.label)}
                    onChange={() => toggle(option)}
                  />
                  {option.label}
                  {option.isOptional && <small class="faint"> optional</small>}
                  {option.starts && <small class="faint"> starts another {option.starts}</small>}
                </label>
              ))}
            </div>
          </div>
        ))}
      {closed.length > 0 && (
        <details class="obstacles" open={closed.length <= MAX_REASONS_OPEN}>
          <summary>{countOf(closed.length, 'action')} cannot happen now</summary>
          <ul>
            {closed.map((option) => (
              <Reason key={option.label} option={option} />
            ))}
          </ul>
        </details>
      )}
    </>
  );
}

function Reason({ option: { event, label, obstacle } }: { option: Option }): JSX.Element {
  return (
    <li>
      <button class="link" onClick={() => host.postMessage({ type: 'reveal', action: event.action })}>
        {label}
      </button>{' '}
      {obstacle}
    </li>
  );
}
