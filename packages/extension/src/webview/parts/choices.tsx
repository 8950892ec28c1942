// By role: the actions that can be attempted next, and why each other one cannot.
import { countOf, type Event, groupBy, type Option, printEvent, type Scene } from '@langshaw/core';
import type { JSX } from 'preact';
import { host } from '../host';

interface Props {
  scene: Scene;
  attempted: Event[];
  disabled: boolean;
  onChange: (attempted: Event[]) => void;
}

/** Past this many for one role, the reasons are folded away. */
const MAX_REASONS_OPEN = 4;

export function Choices({ scene, attempted, disabled, onChange }: Props): JSX.Element {
  const byRole = groupBy(scene.options, ({ event }) => event.role);
  const picked = new Set(attempted.map(printEvent));
  const toggle = ({ event, label }: Option): void =>
    onChange(picked.has(label) ? attempted.filter((other) => printEvent(other) !== label) : [...attempted, event]);
  return (
    <>
      {scene.roles
        .filter((role) => byRole.has(role))
        .map((role) => {
          const own = byRole.get(role) ?? [];
          const closed = own.filter(({ obstacle }) => obstacle !== undefined);
          const reasons = (
            <ul>
              {closed.map((option) => (
                <Reason key={option.label} option={option} />
              ))}
            </ul>
          );
          return (
            <div class="role-choices" role="group" aria-label={role} key={role}>
              <strong>{role}</strong>
              <div>
                {own
                  .filter(({ obstacle }) => obstacle === undefined)
                  .map((option) => (
                    <label class="choice" key={option.label}>
                      <input
                        type="checkbox"
                        disabled={disabled}
                        checked={picked.has(option.label)}
                        onChange={() => toggle(option)}
                      />
                      {option.label}
                      {option.starts && <small class="faint"> starts another {option.starts}</small>}
                    </label>
                  ))}
                {closed.length > MAX_REASONS_OPEN ? (
                  <details>
                    <summary>{countOf(closed.length, 'action')} cannot happen now</summary>
                    {reasons}
                  </details>
                ) : (
                  reasons
                )}
              </div>
            </div>
          );
        })}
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
