// Between offsets and the editor's positions. Columns count UTF-16 code units.
import type { Position, Range, TextEdit } from 'vscode-languageserver-types';
import type { Source } from '../analysis';
import type { Edit, Span } from '../finding';

export function rangeOf({ document }: Source, { offset, end }: Span): Range {
  return { start: document.textDocument.positionAt(offset), end: document.textDocument.positionAt(end) };
}

export function offsetOf({ document }: Source, position: Position): number {
  return document.textDocument.offsetAt(position);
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
