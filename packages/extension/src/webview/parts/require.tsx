// The menu that turns a question into a requirement in the text.
import type { NewRequirement } from '@langshaw/server';
import type { JSX } from 'preact';
import { host } from '../host';
import { Menu } from './menu';

export function requireInText(requirement: NewRequirement): void {
  host.postMessage({ type: 'require', requirement });
}

export function RequireMenu({ query }: { query: string }): JSX.Element {
  const labels = { possible: 'Require that it stays possible', never: 'Require that it never happens' };
  const commands = (['possible', 'never'] as const).map((quantifier) => ({
    label: labels[quantifier],
    title: `Adds "#@ ${quantifier} ${query}"`,
    run: () => requireInText({ quantifier, query }),
  }));
  return <Menu label="Require" commands={commands} />;
}
