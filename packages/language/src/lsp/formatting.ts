// The formatter, for an editor. Langium's AbstractFormatter is not used: see docs/architecture.md.
import type { LangiumDocument } from 'langium';
import type { Formatter } from 'langium/lsp';
import type { DocumentRangeFormattingParams } from 'vscode-languageserver';
import type { TextEdit } from 'vscode-languageserver-types';
import { formattingEdits, formattingEditsWithin } from '../editing/format';
import { spanAt, textEdits } from '../model/positions';
import { sourceOf } from '../model/source';

/** An editor's tab settings are not heeded, so that the result is always one that `langshaw format --check` passes. */
export class LangshawFormatter implements Formatter {
  readonly formatOnTypeOptions = undefined;

  formatDocument(document: LangiumDocument): TextEdit[] {
    const source = sourceOf(document);
    return textEdits(source, formattingEdits(source) ?? []);
  }

  formatDocumentRange(document: LangiumDocument, { range }: DocumentRangeFormattingParams): TextEdit[] {
    const source = sourceOf(document);
    return textEdits(source, formattingEditsWithin(source, spanAt(source, range)));
  }

  formatDocumentOnType(): TextEdit[] {
    return [];
  }
}
