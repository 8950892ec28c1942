// Definition, references, highlights and rename, within one file.
import {
  DocumentHighlightKind,
  type DocumentHighlight,
  type Position,
  type Range,
  type TextEdit,
} from 'vscode-languageserver-types';
import { analyse, type Analysis, type Source } from '../analysis';
import { applyEdits, replace } from '../finding';
import type { Occurrence } from '../model/symbols';
import { canonical, isKeyword, isName } from '../syntax/tokens';
import { offsetOf, rangeOf, textEdits } from './positions';

/** An attribute has no declaration, so its first use in an action stands for one. */
export function definition(source: Source, position: Position): Range | undefined {
  const declaration = occurrencesAt(source, position).find(({ declares }) => declares);
  return declaration && rangeOf(source, declaration);
}

export function references(source: Source, position: Position, includeDeclaration: boolean): Range[] {
  const isUse = ({ declares, kind }: Occurrence): boolean => !declares || kind === 'attribute' || kind === 'key';
  return occurrencesAt(source, position)
    .filter((occurrence) => includeDeclaration || isUse(occurrence))
    .map((occurrence) => rangeOf(source, occurrence));
}

export function highlights(source: Source, position: Position): DocumentHighlight[] {
  return occurrencesAt(source, position).map((occurrence) => ({
    range: rangeOf(source, occurrence),
    kind: occurrence.declares ? DocumentHighlightKind.Write : DocumentHighlightKind.Read,
  }));
}

export function renameRange(source: Source, position: Position): Range | undefined {
  const occurrence = source.symbols.at(offsetOf(source, position));
  return occurrence && rangeOf(source, occurrence);
}

export function rename(source: Analysis, position: Position, wanted: string): TextEdit[] | { refusal: string } {
  const occurrences = occurrencesAt(source, position);
  if (occurrences.length === 0) return { refusal: 'Only a role, an action or an attribute can be renamed.' };
  const [{ name, kind }] = occurrences;
  const newName = canonical(wanted.trim());
  if (isKeyword(newName)) return { refusal: `"${newName}" is a keyword, so it cannot be a name.` };
  if (!isName(newName)) return { refusal: 'A name holds letters, digits, "_" and inner "-", and no space.' };
  const rival = newName === name ? undefined : source.symbols.named(newName, kind).at(0);
  if (rival)
    return {
      refusal: `${newName} is already the name of ${rival.kind === 'role' || rival.kind === 'key' ? 'a' : 'an'} ${rival.kind}.`,
    };
  const hidden = [name, newName].find((word) => source.reading.doubtfulNames.has(word));
  if (hidden) return { refusal: `${hidden} stands on a line that cannot be read. Mend that line first.` };
  const edits = occurrences.map((occurrence) => replace(occurrence, newName));
  if (analyse(applyEdits(source.text, edits)).reading.problems.length > source.reading.problems.length)
    return { refusal: `"${newName}" would be misread here. Choose another name.` };
  return textEdits(source, edits);
}

function occurrencesAt(source: Source, position: Position): Occurrence[] {
  const occurrence = source.symbols.at(offsetOf(source, position));
  return occurrence ? source.symbols.named(occurrence.name, occurrence.kind) : [];
}
