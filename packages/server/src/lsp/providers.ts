// Langium's providers, each a thin call to a feature of the language package.
import {
  type Analysis,
  completions,
  definition,
  foldingRanges,
  formattingEdits,
  highlights,
  hover,
  inlayHints,
  LEGEND,
  outline,
  references,
  rename,
  renameRange,
  semanticTokens,
} from '@langshaw/language';
import type { LangiumDocument, Module } from 'langium';
import type { LangiumServices, PartialLangiumServices } from 'langium/lsp';
import { LSPErrorCodes, ResponseError } from 'vscode-languageserver';
import type { Revision, Workshop } from '../revision';
import { codeActions } from './code-actions';

export interface Lookup {
  analysisOf: (document: LangiumDocument) => Analysis;
  /** Undefined where the document is not open, or has changed since. */
  revisionOf: (document: LangiumDocument) => Revision | undefined;
}

export function providers(
  { analysisOf, revisionOf }: Lookup,
  workshop: Workshop,
): Module<LangiumServices, PartialLangiumServices> {
  return {
    lsp: {
      HoverProvider: () => ({
        getHoverContent: (document, { position }) =>
          hover(analysisOf(document), position, revisionOf(document)?.verification),
      }),
      CompletionProvider: () => ({
        completionOptions: { triggerCharacters: ['('] },
        getCompletion: (document, { position }) => ({
          isIncomplete: false,
          items: completions(analysisOf(document), position),
        }),
      }),
      DefinitionProvider: () => ({
        getDefinition(document, { position }) {
          const range = definition(analysisOf(document), position);
          return range && [{ targetUri: document.uri.toString(), targetRange: range, targetSelectionRange: range }];
        },
      }),
      ReferencesProvider: () => ({
        findReferences: (document, { position, context }) =>
          references(analysisOf(document), position, context.includeDeclaration).map((range) => ({
            uri: document.uri.toString(),
            range,
          })),
      }),
      DocumentHighlightProvider: () => ({
        getDocumentHighlight: (document, { position }) => highlights(analysisOf(document), position),
      }),
      RenameProvider: () => ({
        prepareRename: (document, { position }) => renameRange(analysisOf(document), position),
        rename(document, { position, newName }) {
          const edits = rename(analysisOf(document), position, newName);
          if ('refusal' in edits) throw new ResponseError(LSPErrorCodes.RequestFailed, edits.refusal);
          return { changes: { [document.uri.toString()]: edits } };
        },
      }),
      DocumentSymbolProvider: () => ({ getSymbols: (document) => outline(analysisOf(document)) }),
      FoldingRangeProvider: () => ({ getFoldingRanges: (document) => foldingRanges(analysisOf(document)) }),
      InlayHintProvider: () => ({
        getInlayHints: (document, { range }) =>
          workshop.settings().inlayHints ? inlayHints(analysisOf(document), range) : [],
      }),
      SemanticTokenProvider: () => ({
        tokenTypes: Object.fromEntries(LEGEND.tokenTypes.map((type, index) => [type, index])),
        tokenModifiers: Object.fromEntries(LEGEND.tokenModifiers.map((modifier, index) => [modifier, 1 << index])),
        semanticTokensOptions: { legend: LEGEND, full: { delta: false }, range: false },
        semanticHighlight: (document) => semanticTokens(analysisOf(document)),
        semanticHighlightRange: (document) => semanticTokens(analysisOf(document)),
        semanticHighlightDelta: (document) => semanticTokens(analysisOf(document)),
      }),
      Formatter: () => ({
        formatOnTypeOptions: undefined,
        formatDocument: (document, { options }) => formattingEdits(analysisOf(document), options),
        formatDocumentRange: (document, { options, range }) => formattingEdits(analysisOf(document), options, range),
        formatDocumentOnType: () => [],
      }),
      CodeActionProvider: () => ({
        getCodeActions(document, params) {
          const revision = revisionOf(document);
          return revision && codeActions(revision, params, workshop.pool);
        },
      }),
    },
  };
}
