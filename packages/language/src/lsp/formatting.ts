// The formatter, for an editor. Langium's AbstractFormatter is not used: see docs/architecture.md.
import type { LangiumDocument } from 'langium';
import type { Formatter } from 'langium/lsp';
import type { DocumentRangeFormattingParams } from 'vscode-languageserver';
import type { TextEdit } from 'vscode-languageserver-types';
import { formattingEdits } from '../editing/format';
import { spanAt, textEdits, touches } from '../model/positions';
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
    const selection = spanAt(source, range);
    const edits = formattingEdits(source)?.filter((edit) => touches(edit, selection));
    return textEdits(source, edits ?? []);
  }

  formatDocumentOnType(): TextEdit[] {
    return [];
  }
}
