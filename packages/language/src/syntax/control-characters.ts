// Control characters, such as the colour codes in text that was copied from a terminal. The lexer skips them, so that
// they hide no section word and never make a title. They are reported here.
import { addTo } from '@langshaw/core';
import { type Finding, replace, type Span } from '../finding';
import { codePointOf } from '../spelling';
import { type Line, lineAt } from './lines';

/** A terminal's escape sequence, or any control character but a tab or a line end. */
// eslint-disable-next-line no-control-regex
export const CONTROL = /\x1b\[[0-9;?]{0,40}[A-Za-z]|[\0-\x08\x0e-\x1f\x7f-\x84\x86-\x9f]/g;

/** A syntax error for the first control character on each line that has any. */
export function controlCharacters(text: string, lines: readonly Line[]): { line: Line; finding: Finding }[] {
  const byLine = new Map<Line, Span[]>();
  for (const { 0: match, index } of lines.length > 0 ? text.matchAll(CONTROL) : []) {
    addTo(byLine, lineAt(lines, index), { offset: index, end: index + match.length });
  }
  return [...byLine].map(([line, spans]) => {
    const [span] = spans;
    const origin = span.end - span.offset > 1 ? ', which starts a code for a terminal, such as a colour' : '';
    const fix = { title: 'Remove the control characters of this line', edits: spans.map((one) => replace(one, '')) };
    const message = `There is a control character here, ${codePointOf(text[span.offset])}${origin}. Remove it.`;
    return { line, finding: { code: 'syntax', message, span, fixes: () => [fix] } };
  });
}

/** Whether the span is in a comment that is no requirement. */
export function isInProse({ comment, requirement }: Line, { offset }: Span): boolean {
  const prose = requirement ? requirement.comment : comment;
  return prose !== undefined && prose.startOffset < offset;
}
