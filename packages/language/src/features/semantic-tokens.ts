// Colours by meaning. The TextMate grammar cannot tell an action from a key or an attribute inside parentheses.
import type { SemanticTokens } from 'vscode-languageserver-types';
import type { Source } from '../analysis';
import type { NameKind } from '../model/symbols';
import { rangeOf } from './positions';

/** Standard types, so that every theme and editor colours them. */
const TYPES: Record<NameKind, string> = { role: 'class', action: 'function', key: 'enumMember', attribute: 'property' };

export const LEGEND = { tokenTypes: Object.values(TYPES), tokenModifiers: ['declaration'] };

export function semanticTokens(source: Source): SemanticTokens {
  const data: number[] = [];
  let last = { line: 0, character: 0 };
  for (const occurrence of source.symbols.occurrences) {
    const { start } = rangeOf(source, occurrence);
    const { kind, declares, offset, end } = occurrence;
    const declaration = declares && (kind === 'role' || kind === 'action');
    data.push(
      start.line - last.line,
      start.character - (start.line === last.line ? last.character : 0),
      end - offset,
      LEGEND.tokenTypes.indexOf(TYPES[kind]),
      Number(declaration),
    );
    last = start;
  }
  return { data };
}
