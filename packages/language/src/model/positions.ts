// Between offsets and the editor's positions. Columns count UTF-16 code units.
import type { Position, Range, TextEdit } from 'vscode-languageserver-types';
import type { Source } from './source';
import type { Edit, Span } from '../finding';

export function rangeOf({ textDocument }: Source, { offset, end }: Span): Range {
  return { start: textDocument.positionAt(offset), end: textDocument.positionAt(end) };
}

export function offsetOf({ textDocument }: Source, position: Position): number {
  return textDocument.offsetAt(position);
}

export function spanAt(source: Source, { start, end }: Range): Span {
  return { offset: offsetOf(source, start), end: offsetOf(source, end) };
}

export function textEdits(source: Source, edits: readonly Edit[]): TextEdit[] {
  return edits.map((edit) => ({ range: rangeOf(source, edit), newText: edit.text }));
}

/** The ends count, so that a cursor just after a name is on it. */
export function touches(a: Span, b: Span): boolean {
  return a.offset <= b.end && b.offset <= a.end;
}
