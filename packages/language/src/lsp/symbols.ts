// The outline: the protocol, its sections, and what each lists.
import { clip } from '@langshaw/core';
import type { AstNode, LangiumDocument } from 'langium';
import { DefaultDocumentSymbolProvider } from 'langium/lsp';
import { type DocumentSymbol, SymbolKind, type WorkspaceSymbol } from 'vscode-languageserver-types';
import type { Span } from '../finding';
import * as ast from '../generated/ast';
import { spanOf } from '../model/declarations';
import { rangeOf } from '../model/positions';
import { sectionSpan, type Source, sourceOf } from '../model/source';
import type { NameKind } from '../model/symbols';

const SYMBOL_KINDS: Record<NameKind, SymbolKind> = {
  role: SymbolKind.Class,
  action: SymbolKind.Method,
  key: SymbolKind.Key,
  attribute: SymbolKind.Field,
};

export class LangshawDocumentSymbolProvider extends DefaultDocumentSymbolProvider {
  protected override getSymbol(document: LangiumDocument, node: AstNode): DocumentSymbol[] {
    const source = sourceOf(document);
    const { text, symbols, syntax } = source;
    // The requirements are listed together, wherever they stand.
    if (ast.isRequirement(node)) return [];
    const span = ast.isSection(node) ? sectionSpan(source, node) : spanOf(node);
    const symbol = (name: string, kind: SymbolKind, whole: Span, selection = whole): DocumentSymbol => ({
      name: clip(name),
      kind,
      range: rangeOf(source, whole),
      selectionRange: rangeOf(source, selection),
    });
    const quoted = text.slice(span.offset, Math.min(span.end, span.offset + 200)).replace(/\s+/g, ' ');
    const children = (): DocumentSymbol[] => this.getChildSymbols(document, node) ?? [];
    if (ast.isDocument(node) && syntax.title) {
      const whole = {
        offset: Math.min(syntax.title.offset, syntax.requirements.at(0)?.offset ?? Infinity),
        end: text.length,
      };
      const readable = source.requirements.filter(({ requirement }) => requirement);
      const requirements = readable.map((written) => symbol(written.text, SymbolKind.Boolean, written.span));
      return [
        {
          ...symbol(node.name ?? '', SymbolKind.Module, whole, syntax.title),
          children: [...children(), ...requirements],
        },
      ];
    }
    // A section whose word is missing has no name.
    if (ast.isSection(node) && node.word) {
      const word = { offset: span.offset, end: span.offset + node.word.length };
      return [{ ...symbol(node.word, SymbolKind.Namespace, span, word), children: children() }];
    }
    if (ast.isRole(node)) return [symbol(node.name, SYMBOL_KINDS.role, span)];
    if (ast.isAction(node)) {
      return [
        { ...symbol(node.name, SYMBOL_KINDS.action, span, symbols.of(node)), detail: node.$container.role.$refText },
      ];
    }
    if (ast.isSayso(node)) {
      const attributes = node.attributes.map((attribute) => symbols.of(attribute));
      return attributes.map((attribute) => symbol(attribute.name, SYMBOL_KINDS[attribute.kind], attribute));
    }
    if (ast.isCondition(node)) return [symbol(quoted, SymbolKind.Boolean, span)];
    return ast.isNono(node) || ast.isNogo(node) ? [symbol(quoted, SymbolKind.Operator, span)] : children();
  }
}

/** The protocol's title, and each name that it declares. */
export function workspaceSymbolsOf(source: Source): WorkspaceSymbol[] {
  const { syntax, symbols, protocol, textDocument } = source;
  const containerName = clip(protocol.name);
  const symbol = (name: string, kind: SymbolKind, span: Span): WorkspaceSymbol => ({
    name,
    kind,
    containerName,
    location: { uri: textDocument.uri, range: rangeOf(source, span) },
  });
  const declarations = symbols.occurrences.filter(({ declares }) => declares);
  const declared = declarations.map((occurrence) => symbol(occurrence.name, SYMBOL_KINDS[occurrence.kind], occurrence));
  return syntax.title ? [symbol(containerName, SymbolKind.Module, syntax.title), ...declared] : declared;
}
