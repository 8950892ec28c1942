// A text with its static findings. The editor gets there through Langium's document builder, and everything else
// through `analyse`. Both run the same parser and the same registered checks.
import type { Job } from '@langshaw/core';
import { DocumentState, type LangiumDocument, URI } from 'langium';
import type { Diagnostic } from 'vscode-languageserver-types';
import { CODES, type Finding, hasErrors, severityOf } from './finding';
import { type Source, sourceOf } from './model/source';
import { coreServices } from './services';

export interface Analysis extends Source {
  /** Those that a comment silences are among them. Show them through `withoutIgnored`. */
  findings: Finding[];
  /** No finding leaves the protocol without a clear meaning. */
  verifiable: boolean;
}

/**
 * Synchronous. Any text is accepted, and its faults become findings.
 * An analysis is freed only when the event loop next turns, so a loop over thousands of texts should yield.
 */
export function analyse(text: string): Analysis {
  const document = parseDocument(text, URI.from({ scheme: 'memory', path: '/protocol.lsh' }));
  return analysisOf(document, coreServices().validation.DocumentValidator.validateDocumentSync(document));
}

/**
 * A document outside any workspace, with no `DocumentBuilder`, which is asynchronous. That needs no further phase:
 * our scope provider reads the syntax tree itself, and Langium links each reference when it is first followed.
 */
export function parseDocument(text: string, uri: URI): LangiumDocument {
  const document = coreServices().shared.workspace.LangiumDocumentFactory.fromString(text, uri);
  document.state = DocumentState.ComputedScopes;
  return document;
}

/** `diagnostics` are what the document's validator returned. */
export function analysisOf(document: LangiumDocument, diagnostics: readonly Diagnostic[]): Analysis {
  const findings = diagnostics.map(({ data }) => data as Finding);
  return { ...sourceOf(document), findings, verifiable: !findings.some(({ code }) => CODES[code].stops) };
}

/** "Line 3 has an error: …", for the first error that the test accepts. Undefined where there is none. */
export function describeFirstError(
  { findings, textDocument }: Analysis,
  test: (error: Finding) => boolean = () => true,
): string | undefined {
  const errors = findings.filter((finding) => severityOf(finding) === 'error' && test(finding));
  const first = errors.sort((a, b) => a.span.offset - b.span.offset).at(0);
  return first && `Line ${textDocument.positionAt(first.span.offset).line + 1} has an error: ${first.message}`;
}

/** The same for the errors that stop verification. */
export function describeStoppingError(analysis: Analysis): string | undefined {
  return describeFirstError(analysis, ({ code }) => CODES[code].stops);
}

export type JobSettings = Omit<Job, 'protocol' | 'hasErrors'>;

/** The engine's work on a text, which must be verifiable. */
export function jobOf({ protocol, findings }: Analysis, settings: JobSettings): Job {
  return { ...settings, protocol, hasErrors: hasErrors(findings) };
}
