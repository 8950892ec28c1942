// Edits of the lines `#@ optional …`.
import { listOf } from '@langshaw/core';
import { type Edit, type Fix, insert, replace, type Span } from '../finding';
import { spanOf } from '../model/declarations';
import { addRequirement, removeReference } from '../model/edits';
import { touches } from '../model/positions';
import type { Source } from '../model/source';
import { lineAt } from '../syntax/lines';

/** The action whose declaration is at the cursor, unless it is optional already. */
export function obligatoryActionAt({ symbols, protocol }: Source, cursor: Span): string | undefined {
  const name = symbols.occurrences.find((use) => use.kind === 'action' && use.declares && touches(use, cursor))?.name;
  return protocol.actions.find((action) => action.name === name && !action.isOptional)?.name;
}

/** Adds them to the last such line, or else on a new one. */
export function makeOptional(source: Source, actions: string[]): Fix {
  const last = source.optional.at(-1);
  const names = actions.join(', ');
  const edit = last ? insert(spanOf(last).end, `, ${names}`) : addRequirement(source, `optional ${names}`);
  return { title: `Make ${listOf(actions)} optional`, edits: [edit] };
}

export function makeObligatory(source: Source, action: string): Fix {
  const edits = source.optional.flatMap((node): Edit[] => {
    const reference = node.actions.find(({ $refText }) => $refText === action);
    if (!reference) return [];
    if (node.actions.length > 1) return [removeReference(source, node.actions, reference)];
    const { offset, end, terminator, requirement } = lineAt(source.syntax.lines, spanOf(node).offset);
    return [replace({ offset, end: requirement?.comment?.startOffset ?? end + terminator.length }, '')];
  });
  return { title: `Make ${action} obligatory`, edits };
}
