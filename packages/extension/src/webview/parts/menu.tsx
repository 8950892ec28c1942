// A button in a toolbar that opens a list of commands above it.
import type { JSX, TargetedFocusEvent, TargetedMouseEvent } from 'preact';

interface Props {
  label: string;
  commands: { label: string; title?: string; run: () => void }[];
}

export function Menu({ label, commands }: Props): JSX.Element {
  const closeOnLeaving = ({ currentTarget, relatedTarget }: TargetedFocusEvent<HTMLDetailsElement>): void => {
    if (!currentTarget.contains(relatedTarget as Node | null)) currentTarget.open = false;
  };
  const close = ({ currentTarget }: TargetedMouseEvent<HTMLDivElement>): void =>
    currentTarget.parentElement?.removeAttribute('open');
  return (
    <details class="menu" onFocusOut={closeOnLeaving}>
      <summary>{label}</summary>
      <div onClick={close}>
        {commands.map((command) => (
          <button key={command.label} title={command.title} onClick={command.run}>
            {command.label}
          </button>
        ))}
      </div>
    </details>
  );
}
