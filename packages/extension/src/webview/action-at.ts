// Which action the cursor is on.
import type { Position, Range } from 'vscode-languageclient';

/**
 * The index of the declaration at the cursor, or -1. Where several share the cursor's line, the text before one counts as
 * part of it, and the rest of the line as part of the last.
 */
export function actionAt(declarations: Range[], { line, character }: Position): number {
  const isOnLine = ({ start, end }: Range): boolean => start.line <= line && line <= end.line;
  const next = declarations.findIndex(
    (range) => isOnLine(range) && (range.end.line > line || range.end.character >= character),
  );
  return next >= 0 ? next : declarations.findLastIndex(isOnLine);
}
