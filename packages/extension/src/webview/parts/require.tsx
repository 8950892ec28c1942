// Buttons that turn a question into a requirement in the text.
import type { NewRequirement } from '@langshaw/server';
import type { JSX } from 'preact';
import { host } from '../host';

export function requireInText(requirement: NewRequirement): void {
  host.postMessage({ type: 'require', requirement });
}

export function RequireButtons({ query }: { query: string }): JSX.Element {
  const labels = { possible: 'Require that it stays possible', never: 'Require that it never happens' };
  return (
    <div class="toolbar">
      {(['possible', 'never'] as const).map((quantifier) => (
        <button
          key={quantifier}
          title={`Adds "#@ ${quantifier} ${query}"`}
          onClick={() => requireInText({ quantifier, query })}
        >
          {labels[quantifier]}
        </button>
      ))}
    </div>
  );
}
