// Langium's validator. Each diagnostic that it returns carries a `Finding` as its `data`.
import {
  type AstNode,
  Cancellation,
  DefaultDocumentValidator,
  isAstNode,
  type LangiumDocument,
  type ParseResult,
  type ValidationAcceptor,
} from 'langium';
import type { Diagnostic } from 'vscode-languageserver-types';
import type { Finding } from '../finding';
import { rangeOf } from '../model/positions';
import { sourceAround } from '../model/source';

export class LangshawDocumentValidator extends DefaultDocumentValidator {
  /** What `validateDocument` gives, for callers that cannot wait. Every registered check is synchronous. */
  validateNow({ parseResult }: LangiumDocument): Diagnostic[] {
    const diagnostics: Diagnostic[] = [];
    this.processParsingErrors(parseResult, diagnostics);
    const accept: ValidationAcceptor = (severity, message, info) =>
      diagnostics.push(this.toDiagnostic(severity, message, info));
    forEachNode(parseResult.value, (node) => {
      for (const check of this.validationRegistry.getCheckArray(node.$type)) {
        void check(node, accept, Cancellation.CancellationToken.None);
      }
    });
    return diagnostics;
  }

  protected override processParsingErrors({ value: node, parserErrors }: ParseResult, diagnostics: Diagnostic[]): void {
    const source = sourceAround(node);
    // The parser has left out each item that it rejects. Should it still object, its tree must not be trusted.
    const unexplained = parserErrors.map((): Finding => ({
      code: 'internal-error',
      message: 'This text cannot be read. This is a fault in Langshaw; please report it.',
      span: { offset: 0, end: 0 },
    }));
    for (const finding of [...source.syntax.problems, ...unexplained]) {
      const { code, message, span } = finding;
      diagnostics.push(
        this.toDiagnostic('error', message, { node, code, range: rangeOf(source, span), data: finding }),
      );
    }
  }

  /** The name checks report unresolved references: once for each name, and with what was probably meant. */
  protected override processLinkingErrors(): void {}
}

/** In the order of `streamAst`. As in Langium's own validator, a plain walk spares making a stream for each node. */
function forEachNode(node: AstNode, visit: (node: AstNode) => void): void {
  visit(node);
  for (const property in node) {
    if (property.startsWith('$')) continue;
    const value: unknown = node[property as keyof AstNode];
    if (isAstNode(value)) forEachNode(value, visit);
    else if (Array.isArray(value)) for (const child of value) if (isAstNode(child)) forEachNode(child, visit);
  }
}
