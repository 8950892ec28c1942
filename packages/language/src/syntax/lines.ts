// Tokens grouped by the line that they stand on.
import { widthOf } from '@langshaw/core';
import type { IToken } from 'chevrotain';
import type { LexerResult } from 'langium';
import type { Finding, Span } from '../finding';
import { endOf, kindOf } from './tokens';

/** It ends at any EOL, also at one that an editor does not count as a line end. The span leaves the EOL out. */
export interface Line extends Span {
  tokens: IToken[];
  comment?: IToken;
  /** Set where the comment is a requirement, or looks as if it was meant as one. */
  requirement?: RequirementLine;
  /** The EOL, or nothing on the last line. */
  terminator: string;
}

export interface RequirementLine extends Span {
  /** The "#@". The span is what follows it, without a further comment. */
  mark: IToken;
  tokens: IToken[];
  comment?: IToken;
  /** Why the parser cannot read it. */
  problem?: Omit<Finding, 'code'>;
}

/** Every line of the text, blank ones too. */
export function linesOf(text: string, { tokens, hidden: comments }: LexerResult): Line[] {
  const lines: Line[] = [];
  let line: Line = { offset: 0, end: text.length, tokens: [], terminator: '' };
  let nextComment = 0;
  const close = (): void => {
    if (comments.at(nextComment) && comments[nextComment].startOffset < line.end)
      line.comment = comments[nextComment++];
    lines.push(line);
  };
  for (const token of tokens) {
    if (kindOf(token) !== 'EOL') {
      line.tokens.push(token);
      continue;
    }
    line.end = token.startOffset;
    line.terminator = token.image;
    close();
    line = { offset: endOf(token), end: text.length, tokens: [], terminator: '' };
  }
  close();
  return lines;
}

/** The line that holds the offset, by binary search. */
export function lineAt(lines: readonly Line[], offset: number): Line {
  let [low, high] = [0, lines.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >>> 1;
    if (lines[middle].offset <= offset) low = middle;
    else high = middle - 1;
  }
  return lines[low];
}

/** The line end that new lines of this text should get. */
export function lineEndOf(text: string): string {
  return /\r\n?|\n/.exec(text)?.[0] ?? '\n';
}

/** Whether the line is only a comment that stands right under the comment of the line above, and so goes on with it. */
export function continuesComment(text: string, above: Line, line: Line): boolean {
  if (!above.comment || !line.comment || line.tokens.length > 0 || line.requirement) return false;
  // People line up by characters or by cells.
  const [upper, lower] = [above, line].map(({ offset, comment }) => {
    const lead = text.slice(offset, comment?.startOffset).replace('\uFEFF', '');
    return [lead.length, widthOf(lead.replaceAll('\t', '    '))];
  });
  return lower.some((column, way) => column === upper[way]);
}
