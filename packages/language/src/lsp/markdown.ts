// Markdown in which users' text stays text.
import { listOf } from '@langshaw/core';

/** A hover scrolls, so a list is cut only where nobody would read it. */
export const MAX_ITEMS = 60;

/** For a name or a condition. They hold no backtick. */
export function code(text: string): string {
  return `\`${text}\``;
}

export function codes(names: readonly string[]): string {
  return listOf(names.map(code), 'and', MAX_ITEMS);
}

export function plain(text: string): string {
  return text.replace(/[\\`*_[\]<>&~|$]/g, '\\$&');
}

/** For a reader that shows no Markdown. It undoes what we write: code, bold, links and escapes. */
export function withoutMarkdown(markdown: string): string {
  const unmarked = markdown.replace(/^```.*\n?/gm, '');
  const marks = /\\(.)|`([^`]*)`|\[([^\]]*)\]\([^)]*\)|\*\*/g;
  return unmarked.replace(marks, (_, escaped?: string, code?: string, label?: string) =>
    label === undefined ? (escaped ?? code ?? '') : withoutMarkdown(label),
  );
}

/** A line, then a list. A heading with nothing under it is left out. */
export function card(lead: string, facts: [heading: string, items: string[]][]): string {
  const rows = facts
    .filter(([, items]) => items.length > 0)
    .map(([heading, items]) => `- **${heading}** ${inline(items)}`);
  return rows.length > 0 ? `${lead}\n\n${rows.join('\n')}` : lead;
}

/** Semicolons show how far a note in parentheses reaches. */
function inline(items: string[]): string {
  if (!items.some((item) => item.endsWith(')'))) return listOf(items, 'and', MAX_ITEMS);
  return (
    items.length > MAX_ITEMS ? [...items.slice(0, MAX_ITEMS - 1), `and ${items.length - MAX_ITEMS + 1} more`] : items
  ).join('; ');
}
