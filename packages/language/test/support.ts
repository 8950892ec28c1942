// Helpers for the language tests.
import { analyse } from '../src/analysis';
import { completions } from '../src/features/completion';
import { diagnosticOf, quickFixes } from '../src/features/diagnostics';
import { formattingEdits } from '../src/features/formatting';
import { hover } from '../src/features/hover';
import { inlayHints } from '../src/features/inlay-hints';
import { definition, highlights, references, rename } from '../src/features/navigation';
import { foldingRanges, outline } from '../src/features/outline';
import { semanticTokens } from '../src/features/semantic-tokens';
import { applyEdits } from '../src/finding';

/** "§" marks the cursor. */
export function at(marked: string) {
  const source = analyse(marked.replace('§', ''));
  return [source, source.document.textDocument.positionAt(marked.indexOf('§'))] as const;
}

/** Each finding as [code, the text under it, message]. */
export function findings(text: string) {
  return analyse(text).findings.map(({ code, span, message }) => [code, text.slice(span.offset, span.end), message]);
}

/** The text after the fix with this title, or after the first fix. */
export function fixed(text: string, title?: string): string {
  const fixes = analyse(text).findings.flatMap((finding) => finding.fixes?.() ?? []);
  const fix = fixes.find((candidate) => title === undefined || candidate.title === title);
  if (!fix) throw new Error(`No such fix among: ${fixes.map((candidate) => candidate.title).join(' | ')}`);
  return applyEdits(text, fix.edits);
}

/** Makes every request at an offset, and returns the analysis. */
export function exercise(text: string, offset: number) {
  const source = analyse(text);
  const { textDocument } = source.document;
  const position = textDocument.positionAt(offset);
  for (const feature of [completions, hover, definition, highlights]) feature(source, position);
  for (const feature of [outline, foldingRanges, semanticTokens]) feature(source);
  references(source, position, true);
  rename(source, position, 'Renamed');
  inlayHints(source, { start: textDocument.positionAt(0), end: textDocument.positionAt(text.length) });
  formattingEdits(source, { insertSpaces: true, tabSize: 2 });
  for (const finding of source.findings) {
    diagnosticOf(source, finding);
    quickFixes(source, finding, finding.fixes?.() ?? []);
  }
  return source;
}
