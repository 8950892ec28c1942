// Helpers for the language tests.
import { DEFAULT_LIMITS, refuteClaims } from '@langshaw/core';
import { EmptyFileSystem, URI } from 'langium';
import { analyse, parseDocument } from '../src/analysis';
import { safeFixes } from '../src/editing/fixes';
import { applyEdits } from '../src/finding';
import { diagnosticOf } from '../src/diagnostics/to-lsp';
import { createLangshawServices } from '../src/lsp/module';
import { coreServices } from '../src/services';

/** What the providers take for the engine's results. */
export const engine = { verification: undefined, compilation: undefined, reliance: undefined, isSearching: false };

export const services = createLangshawServices(EmptyFileSystem, {
  results: {
    verificationOf: () => engine.verification,
    compilationOf: () => engine.compilation,
    relianceOn: async () => engine.reliance,
    refutationsOf: async ({ text, protocol }) =>
      engine.isSearching || !analyse(text).verifiable ? undefined : refuteClaims(protocol, DEFAULT_LIMITS),
  },
});
export const { lsp } = services;

/** A document and the parameters of a request. "§" marks the cursor. */
export function at(marked: string, more = {}) {
  const text = marked.replace('§', '');
  const document = parseDocument(text, URI.parse('memory:/test.lsh'));
  const { textDocument } = document;
  const range = { start: textDocument.positionAt(0), end: textDocument.positionAt(text.length) };
  const position = textDocument.positionAt(Math.max(0, marked.indexOf('§')));
  return [document, { textDocument, position, range, context: { includeDeclaration: true }, ...more }] as const;
}

/** The tokens and comments of a text, each as { text, offset, end, line }. */
export function scan(text: string) {
  const { tokens, hidden } = coreServices().parser.Lexer.tokenize(text);
  return [...tokens.filter(({ tokenType }) => tokenType.name !== 'EOL'), ...hidden]
    .map(({ image, startOffset, startLine }) => ({
      text: image,
      offset: startOffset,
      end: startOffset + image.length,
      line: startLine,
    }))
    .sort((a, b) => a.offset - b.offset);
}

/** Each finding as [code, the text under it, message]. */
export function findings(text: string) {
  return analyse(text).findings.map(({ code, span, message }) => [code, text.slice(span.offset, span.end), message]);
}

/** The text after the offered fix with this title, or after the first. */
export function fixed(text: string, title?: string): string {
  const analysis = analyse(text);
  const fixes = analysis.findings.flatMap((finding) => safeFixes(analysis, finding));
  const fix = fixes.find((candidate) => title === undefined || candidate.title === title);
  if (!fix) throw new Error(`No such fix among: ${fixes.map((candidate) => candidate.title).join(' | ')}`);
  return applyEdits(text, fix.edits);
}

/** Makes every request at an offset, and returns the analysis. */
export async function exercise(text: string, offset: number) {
  const request = at(`${text.slice(0, offset)}§${text.slice(offset)}`, { newName: 'Renamed' });
  await lsp.CompletionProvider.getCompletion(...request);
  await lsp.HoverProvider.getHoverContent(...request);
  await lsp.DefinitionProvider.getDefinition(...request);
  await lsp.ReferencesProvider.findReferences(...request);
  await lsp.DocumentHighlightProvider.getDocumentHighlight(...request);
  await lsp.DocumentSymbolProvider.getSymbols(...request);
  await lsp.FoldingRangeProvider.getFoldingRanges(...request);
  await lsp.SemanticTokenProvider.semanticHighlight(...request);
  await lsp.InlayHintProvider.getInlayHints(...request);
  await lsp.Formatter.formatDocument(...request);
  await lsp.RenameProvider.rename(...request).catch((error) => {
    if (error.code !== -32803) throw error;
  });
  const analysis = analyse(text);
  for (const finding of analysis.findings) {
    diagnosticOf(analysis, finding);
    finding.fixes?.();
  }
  return analysis;
}
