// Which action the cursor is on.
import type { Subject } from '@langshaw/server';

type Range = Subject['range'];

/**
 * The index of the declaration at the cursor, or -1. Where several share the cursor's line, the text before one counts as
 * part of it, and the rest of the line as part of the last.
 */
export function actionAt(declarations: Range[], { line, character }: Range['start']): number {
  const isOnLine = ({ start, end }: Range): boolean => start.line <= line && line <= end.line;
  const next = declarations.findIndex(
    (range) => isOnLine(range) && (range.end.line > line || range.end.character >= character),
  );
  return next >= 0 ? next : declarations.findLastIndex(isOnLine);
}
