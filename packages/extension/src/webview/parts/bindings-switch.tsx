// Chooses between one and two bindings of the keys that only some actions have.
import { type Bindings, listOf } from '@langshaw/core';
import type { JSX } from 'preact';

export function BindingsSwitch({
  keys = [],
  bindings,
  onChange,
}: {
  keys?: string[];
  bindings: Bindings;
  onChange: (bindings: Bindings) => void;
}): JSX.Element | null {
  if (keys.length === 0) return null;
  return (
    <label>
      <input type="checkbox" checked={bindings === 2} onChange={() => onChange(bindings === 2 ? 1 : 2)} /> Two bindings
      of {listOf(keys)}
    </label>
  );
}
