// Findings and their fixes in the editor's terms.
import {
  type CodeAction,
  CodeActionKind,
  type Diagnostic,
  DiagnosticSeverity,
  DiagnosticTag,
} from 'vscode-languageserver-types';
import type { Source } from '../analysis';
import { CODES, type Finding, type Fix, type Severity } from '../finding';
import { rangeOf, textEdits } from './positions';

const SEVERITIES: Record<Severity, DiagnosticSeverity> = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  info: DiagnosticSeverity.Information,
};

/** `manual` is the address of the page that explains the codes. */
export function diagnosticOf(source: Source, { code, message, span, related }: Finding, manual?: string): Diagnostic {
  const uri = source.document.uri.toString();
  return {
    range: rangeOf(source, span),
    severity: SEVERITIES[CODES[code].severity],
    code,
    codeDescription: manual === undefined ? undefined : { href: `${manual}#${code}` },
    source: 'langshaw',
    message,
    tags: code === 'dead-action' ? [DiagnosticTag.Unnecessary] : undefined,
    relatedInformation: related?.map((link) => ({
      message: link.message,
      location: { uri, range: rangeOf(source, link.span) },
    })),
  };
}

/** The first fix is the preferred one. */
export function quickFixes(source: Source, finding: Finding, fixes: readonly Fix[]): CodeAction[] {
  return fixes.map(({ title, edits }, index) => ({
    title,
    kind: CodeActionKind.QuickFix,
    isPreferred: index === 0,
    diagnostics: [diagnosticOf(source, finding)],
    edit: { changes: { [source.document.uri.toString()]: textEdits(source, edits) } },
  }));
}
