// The formatter. It changes only the space between tokens and never joins or splits a line, so it cannot change
// meaning or move code into a comment.
import { widthOf } from '@langshaw/core';
import type { IToken } from 'chevrotain';
import { applyEdits, type Edit, replace, type Span } from '../finding';
import type { Source } from '../model/source';
import { continuesComment, type Line, lineAt, lineEndOf } from '../syntax/lines';
import { isKind, tokenSpan } from '../syntax/tokens';
import { isWellFormed } from '../validation/structure';

type Piece = Span & { gap: string };

const BYTE_ORDER_MARK = '\uFEFF';
const INDENT = '  ';
const COMMENT_GAP = '  ';

/** Undefined after a syntax error. */
export function format(source: Source): string | undefined {
  const edits = formattingEdits(source);
  return edits && applyEdits(source.text, edits);
}

/** An edit for each gap that changes, so that cursors and marks stay in place. Undefined after a syntax error. */
export function formattingEdits(source: Source): Edit[] | undefined {
  if (!isWellFormed(source)) return undefined;
  const { text, syntax } = source;
  const leads = leadsOf(source);
  const edits: Edit[] = [];
  let offset = text.startsWith(BYTE_ORDER_MARK) ? 1 : 0;
  const setGap = (end: number, gap: string): void => {
    if (text.slice(offset, end) !== gap) edits.push(replace({ offset, end }, gap));
  };
  let breaks: string[] | undefined;
  for (const line of syntax.lines) {
    const pieces = piecesOf(line, source);
    for (const [index, piece] of pieces.entries()) {
      // At most one blank line stays between two others, and none before the first.
      setGap(piece.offset, index > 0 ? piece.gap : joinBreaks(breaks?.slice(0, 2) ?? []) + leads.get(line));
      offset = piece.end;
    }
    if (pieces.length > 0) breaks = [];
    breaks?.push(/^[\r\n]/.test(line.terminator) ? line.terminator : lineEndOf(text));
  }
  setGap(text.length, breaks?.[0] ?? '');
  return edits;
}

/** The edits for the lines of a selection. One that ends at the start of a line does not have that line. */
export function formattingEditsWithin(source: Source, selection: Span): Edit[] {
  const { text, syntax } = source;
  const edits = formattingEdits(source) ?? [];
  if (edits.length === 0) return [];
  const start = lineAt(syntax.lines, selection.offset).offset;
  const last = lineAt(syntax.lines, Math.max(selection.offset, selection.end - 1));
  const isWithin = ({ offset, end }: Edit): boolean =>
    start <= offset && offset <= last.end && end <= last.end + last.terminator.length;
  return edits.flatMap((edit) => byLines(text, edit)).filter(isWithin);
}

/**
 * Where Enter has ended a line that starts a section: moves that line to the margin, and indents the new one if the
 * section's items are still to come. It works beside syntax errors, because a text that is being typed has some.
 */
export function indentAfterEnter({ text, syntax }: Source, cursor: number): Edit[] {
  const line = lineAt(syntax.lines, cursor);
  if (line.offset === 0) return [];
  const above = lineAt(syntax.lines, line.offset - 1);
  const section = syntax.sections.find(({ header }) => header.length > 0 && header[0] === above.tokens[0]);
  if (!section) return [];
  const hasItem = above.tokens.length > section.header.length;
  const indented = ({ offset, end }: Line, lead: string): Edit =>
    replace({ offset, end: end - text.slice(offset, end).replace(/^[ \t]+/, '').length }, lead);
  const edits = [indented(above, ''), indented(line, hasItem ? '' : INDENT)];
  return edits.filter((edit) => text.slice(edit.offset, edit.end) !== edit.text);
}

/** A gap with line ends as up to three edits: the end of one line, the blank lines, and the start of the next line. */
function byLines(text: string, edit: Edit): Edit[] {
  const old = text.slice(edit.offset, edit.end);
  const breaks = [...old.matchAll(/[\r\n\v\f\u0085\u2028\u2029]/g)];
  if (breaks.length === 0) return [edit];
  const firstBreak = edit.offset + breaks[0].index;
  const nextLine = edit.offset + breaks[breaks.length - 1].index + 1;
  const lead = edit.text.replace(/[\r\n]/g, '');
  return [
    replace({ offset: edit.offset, end: firstBreak }, ''),
    replace({ offset: firstBreak, end: nextLine }, edit.text.slice(0, edit.text.length - lead.length)),
    replace({ offset: nextLine, end: edit.end }, lead),
  ].filter((part) => text.slice(part.offset, part.end) !== part.text);
}

/** A lone CR before an LF would read as one CRLF. */
function joinBreaks([first = '', second = '']: string[]): string {
  return first === '\r' && second === '\n' ? '\r\n\n' : first + second;
}

/** The title, the tokens and the comment of a line, each with the gap that it gets after the one before. */
function piecesOf({ tokens, comment, requirement }: Line, { syntax: { title } }: Source): Piece[] {
  if (requirement && !requirement.problem)
    return [...tokenPieces([requirement.mark, ...requirement.tokens]), ...commentPieces(requirement.comment)];
  const isTitle = title !== undefined && tokens.at(0)?.startOffset === title.offset;
  return [...(isTitle ? [{ ...title, gap: '' }] : tokenPieces(tokens)), ...commentPieces(comment)];
}

function tokenPieces(tokens: IToken[]): Piece[] {
  return tokens.map((token, index) => ({ ...tokenSpan(token), gap: gapBefore(token, tokens[index - 1]) }));
}

function commentPieces(comment?: IToken): Piece[] {
  if (!comment) return [];
  return [{ offset: comment.startOffset, end: comment.startOffset + comment.image.trimEnd().length, gap: COMMENT_GAP }];
}

function gapBefore(token: IToken, previous?: IToken): string {
  const isTight =
    isKind(previous, '(', '[') ||
    isKind(token, ')', ']', ',', ':', '?') ||
    (isKind(token, '(') && isKind(previous, 'NAME'));
  return isTight ? '' : ' ';
}

/** The space with which each line starts. */
function leadsOf(source: Source): Map<Line, string> {
  const { lines, title } = source.syntax;
  const depths = depthsOf(source);
  const leads = new Map<Line, string>();
  // Bottom up, because a comment on its own line belongs to the code below it.
  let depth = 0;
  for (const line of lines.toReversed()) {
    const { tokens, comment, offset } = line;
    if (tokens.length > 0) depth = depths.get(tokens[0]) ?? 0;
    const isIndentedComment = tokens.length === 0 && comment !== undefined && comment.startOffset - offset > 1;
    const endsSection = isIndentedComment && depth === 0 && offset > (title?.offset ?? 0);
    leads.set(line, INDENT.repeat(endsSection ? 1 : depth));
  }
  alignContinuedComments(source, leads);
  return leads;
}

/** A comment that stands right under the comment at the end of the line above goes on with it, and stays under it. */
function alignContinuedComments(source: Source, leads: Map<Line, string>): void {
  const { text, syntax } = source;
  let above: { line: Line; lead: string } | undefined;
  for (const line of syntax.lines) {
    if (line.comment && line.tokens.length > 0) {
      const code = piecesOf(line, source).slice(0, -1);
      const width = widthOf(
        code.map(({ offset, end, gap }, index) => (index > 0 ? gap : '') + text.slice(offset, end)).join(''),
      );
      above = { line, lead: leads.get(line) + ' '.repeat(width) + COMMENT_GAP };
    } else if (above && continuesComment(text, above.line, line)) leads.set(line, above.lead);
    else above = undefined;
  }
}

/** How deep a line is indented that starts with this token. Section words and the title are not. */
function depthsOf({ syntax }: Source): Map<IToken, number> {
  const depths = new Map<IToken, number>();
  const lineStarts = new Set(syntax.lines.map(({ tokens }) => tokens[0]));
  for (const item of syntax.sections.flatMap(({ items }) => items)) {
    const followsHeader = !lineStarts.has(item[0]);
    for (const [index, token] of item.entries())
      depths.set(token, index === 0 || isKind(token, ')') || followsHeader ? 1 : 2);
  }
  return depths;
}
