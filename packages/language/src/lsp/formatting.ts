// The formatter, for an editor. Langium's AbstractFormatter is not used: see docs/architecture.md.
import type { LangiumDocument } from 'langium';
import type { Formatter, LangiumServices } from 'langium/lsp';
import {
  type Connection,
  type DocumentOnTypeFormattingParams,
  type DocumentRangeFormattingParams,
  MessageType,
  ShowMessageNotification,
} from 'vscode-languageserver';
import type { TextEdit } from 'vscode-languageserver-types';
import { formattingEdits, formattingEditsWithin, indentAfterEnter } from '../editing/format';
import { offsetOf, rangeOf, spanAt, textEdits } from '../model/positions';
import { type Source, sourceOf } from '../model/source';

/** An editor's tab settings are not heeded, so that the result is always one that `langshaw format --check` passes. */
export class LangshawFormatter implements Formatter {
  readonly formatOnTypeOptions = { firstTriggerCharacter: '\n' };
  private readonly connection?: Connection;

  constructor(services: LangiumServices) {
    this.connection = services.shared.lsp.Connection;
  }

  formatDocument(document: LangiumDocument): TextEdit[] {
    const source = sourceOf(document);
    const edits = formattingEdits(source);
    if (!edits) this.tellWhyNot(source);
    return textEdits(source, edits ?? []);
  }

  formatDocumentRange(document: LangiumDocument, { range }: DocumentRangeFormattingParams): TextEdit[] {
    const source = sourceOf(document);
    return textEdits(source, formattingEditsWithin(source, spanAt(source, range)));
  }

  formatDocumentOnType(document: LangiumDocument, { position }: DocumentOnTypeFormattingParams): TextEdit[] {
    const source = sourceOf(document);
    return textEdits(source, indentAfterEnter(source, offsetOf(source, position)));
  }

  private tellWhyNot(source: Source): void {
    const problem = source.syntax.problems.at(0);
    const cause = problem
      ? `Line ${rangeOf(source, problem.span).start.line + 1} has a syntax error`
      : 'The protocol lacks its name or a section';
    const message = `Cannot format. ${cause}.`;
    this.connection
      ?.sendNotification(ShowMessageNotification.type, { type: MessageType.Warning, message })
      .catch(() => undefined);
  }
}
