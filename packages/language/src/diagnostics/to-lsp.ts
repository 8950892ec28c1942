// Findings and their fixes in the editor's terms.
import {
  type CodeAction,
  CodeActionKind,
  type Diagnostic,
  DiagnosticSeverity,
  DiagnosticTag,
} from 'vscode-languageserver-types';
import type { Source } from '../model/source';
import { type Finding, type Fix, type Severity, severityOf } from '../finding';
import { rangeOf, textEdits } from '../model/positions';

const SEVERITIES: Record<Severity, DiagnosticSeverity> = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  info: DiagnosticSeverity.Information,
};

/** `manual` is the address of the page that explains the codes. */
export function diagnosticOf(source: Source, finding: Finding, manual?: string): Diagnostic {
  const { code, message, span, related } = finding;
  const uri = source.textDocument.uri;
  return {
    range: rangeOf(source, span),
    severity: SEVERITIES[severityOf(finding)],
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

/** An editor may apply the preferred fix without asking which. */
export function quickFixes(source: Source, finding: Finding, fixes: readonly Fix[], prefersFirst = true): CodeAction[] {
  return fixes.map((fix, index) => ({
    ...codeActionOf(source, fix),
    isPreferred: index === 0 && prefersFirst,
    diagnostics: [diagnosticOf(source, finding)],
  }));
}

export function codeActionOf(source: Source, { title, edits }: Fix): CodeAction {
  return {
    title,
    kind: CodeActionKind.QuickFix,
    edit: { changes: { [source.textDocument.uri]: textEdits(source, edits) } },
  };
}
