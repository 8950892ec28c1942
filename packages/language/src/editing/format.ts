// The formatter. It changes only the space between tokens and never joins or splits a line, so it cannot
// change meaning or move code into a comment.
import { groupBy } from '@langshaw/core';
import { lineEndOf } from '../syntax/layout';
import { read } from '../syntax/reading';
import type { Token } from '../syntax/tokens';

/** Undefined where the text has a syntax error. */
export function format(text: string, indent = '  '): string | undefined {
  const { title, sections, comments, problems } = read(text);
  if (problems.length > 0 || !title) return undefined;
  const depths = new Map<Token, number>([[title, 0]]);
  for (const { header, items } of sections) {
    for (const token of header) depths.set(token, 0);
    for (const item of items)
      item.forEach((token, index) =>
        depths.set(token, index === 0 || token.kind === ')' || item[0].line === header[0].line ? 1 : 2),
      );
  }
  const code = groupBy(depths.keys(), ({ line }) => line);
  const commentAt = new Map(comments.map((comment) => [comment.line, comment]));
  const ends = text.match(/\r\n?|\n/g) ?? [];
  const lines: string[] = [];
  let depth = 0;
  let blankBelow = true;
  // Bottom up, because a comment on its own line belongs to the code below it.
  for (let line = ends.length; line >= 0; line--) {
    const [tokens = [], comment] = [code.get(line), commentAt.get(line)];
    const blank = tokens.length === 0 && !comment;
    if (tokens.length > 0) depth = depths.get(tokens[0]) ?? 0;
    const level = tokens.length === 0 && depth === 0 && comment && comment.column > 1 && line > title.line ? 1 : depth;
    const content = [join(tokens), comment?.text.trimEnd()].filter(Boolean).join('  ');
    const end = ends[line] ?? lineEndOf(text);
    // A lone CR before a line that is now empty and ends in LF would read as one CRLF.
    const safeEnd = end === '\r' && lines.at(-1) === '\n' ? '\r\n' : end;
    if (!blank) lines.push(indent.repeat(level) + content + safeEnd);
    else if (!blankBelow) lines.push(safeEnd);
    blankBelow = blank;
  }
  if (blankBelow) lines.pop();
  return (text.startsWith('\uFEFF') ? '\uFEFF' : '') + lines.reverse().join('');
}

function join(tokens: Token[]): string {
  const tight = (before: Token, token: Token): boolean =>
    before.kind === '(' || [')', ',', ':'].includes(token.kind) || (token.kind === '(' && before.kind === 'name');
  return tokens
    .map((token, index) => (index === 0 || tight(tokens[index - 1], token) ? '' : ' ') + token.text)
    .join('');
}
