// Runs the registered checks. Each diagnostic that it returns carries a `Finding` as its `data`.
import { OUR_BUG } from '@langshaw/core';
import {
  type AstNode,
  AstUtils,
  Cancellation,
  DefaultDocumentValidator,
  interruptAndCheck,
  type LangiumDocument,
  type ParseResult,
  type ValidationAcceptor,
  type ValidationOptions,
} from 'langium';
import type { Diagnostic } from 'vscode-languageserver-types';
import type { Finding } from '../finding';
import { rangeOf } from '../model/positions';
import { sourceAround } from '../model/source';

/**
 * Langium's validator is asynchronous, and our API is not. So the checks run in one generator, which the editor pauses
 * to look for a cancellation, and which the API runs straight through.
 */
export class LangshawDocumentValidator extends DefaultDocumentValidator {
  override async validateDocument(
    document: LangiumDocument,
    options: ValidationOptions = {},
    token = Cancellation.CancellationToken.None,
  ): Promise<Diagnostic[]> {
    const diagnostics: Diagnostic[] = [];
    const checking = this.runChecks(document, options, diagnostics);
    do await interruptAndCheck(token);
    while (!checking.next().done);
    return diagnostics;
  }

  validateDocumentSync(document: LangiumDocument): Diagnostic[] {
    const diagnostics: Diagnostic[] = [];
    Array.from(this.runChecks(document, {}, diagnostics));
    return diagnostics;
  }

  /** Adds to `diagnostics`, and yields after each node. */
  private *runChecks(
    { parseResult }: LangiumDocument,
    { categories, stopAfterParsingErrors }: ValidationOptions,
    diagnostics: Diagnostic[],
  ): Generator<AstNode> {
    // Unresolved references are left to the name checks, which report each name once and say what was probably meant.
    if (categories?.includes('built-in') ?? true) this.processParsingErrors(parseResult, diagnostics);
    if (stopAfterParsingErrors && diagnostics.length > 0) return;
    const accept: ValidationAcceptor = (severity, message, info) =>
      diagnostics.push(this.toDiagnostic(severity, message, info));
    const { None } = Cancellation.CancellationToken;
    const root = parseResult.value;
    for (const before of this.validationRegistry.checksBefore) void before(root, accept, categories ?? [], None);
    for (const node of AstUtils.streamAst(root)) {
      for (const check of this.validationRegistry.getCheckArray(node.$type, categories)) void check(node, accept, None);
      yield node;
    }
    for (const after of this.validationRegistry.checksAfter) void after(root, accept, categories ?? [], None);
  }

  protected override processParsingErrors({ value: node, parserErrors }: ParseResult, diagnostics: Diagnostic[]): void {
    const source = sourceAround(node);
    // The parser has left out each item that it rejects. Should it still object, its tree must not be trusted.
    const unexplained = parserErrors.map((): Finding => ({
      code: 'internal-error',
      message: `This text cannot be read. ${OUR_BUG}`,
      span: { offset: 0, end: 0 },
    }));
    for (const finding of [...source.syntax.problems, ...unexplained]) {
      const { code, message, span } = finding;
      diagnostics.push(
        this.toDiagnostic('error', message, { node, code, range: rangeOf(source, span), data: finding }),
      );
    }
  }
}
