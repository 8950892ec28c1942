// The uses of a name. Langium's providers for definition, references and rename all go through these.
import {
  type AstNode,
  AstUtils,
  DefaultReferences,
  type FindReferencesOptions,
  type LangiumDocument,
  type ReferenceDescription,
  stream,
  type Stream,
} from 'langium';
import { DefaultDocumentHighlightProvider } from 'langium/lsp';
import type { DocumentHighlightParams } from 'vscode-languageserver';
import { type DocumentHighlight, DocumentHighlightKind } from 'vscode-languageserver-types';
import * as ast from '../generated/ast';
import { rangeOf } from '../model/positions';
import { type Source, sourceAround, sourceOf } from '../model/source';
import type { Occurrence } from '../model/symbols';

/** Reads the document's own symbols in place of the workspace index, because no name is used in another file. */
export class LangshawReferences extends DefaultReferences {
  override findReferences(
    target: AstNode,
    { includeDeclaration }: FindReferencesOptions,
  ): Stream<ReferenceDescription> {
    const source = sourceAround(target);
    const { uri } = AstUtils.getDocument(target);
    // The first use of an attribute stands for its declaration, and is a use all the same.
    const isUse = ({ declares, node }: Occurrence): boolean => !declares || ast.isTerm(node);
    const targetPath = this.nodeLocator.getAstNodePath(target);
    return stream(occurrencesOf(target, source))
      .filter((occurrence) => includeDeclaration || isUse(occurrence))
      .map(({ node, offset, end }) => ({
        sourceUri: uri,
        sourcePath: this.nodeLocator.getAstNodePath(node),
        targetUri: uri,
        targetPath,
        segment: { offset, end, length: end - offset, range: rangeOf(source, { offset, end }) },
        local: true,
      }));
  }
}

export class LangshawDocumentHighlightProvider extends DefaultDocumentHighlightProvider {
  /** Marks a declaration as a write. */
  override async getDocumentHighlight(
    document: LangiumDocument,
    params: DocumentHighlightParams,
  ): Promise<DocumentHighlight[] | undefined> {
    const { symbols, textDocument } = sourceOf(document);
    const declarations = new Set(symbols.occurrences.filter(({ declares }) => declares).map(({ offset }) => offset));
    return (await super.getDocumentHighlight(document, params))?.map(({ range }) => {
      const declares = declarations.has(textDocument.offsetAt(range.start));
      return { range, kind: declares ? DocumentHighlightKind.Write : DocumentHighlightKind.Read };
    });
  }
}

function occurrencesOf(target: AstNode, { symbols }: Source): Occurrence[] {
  if (!ast.isRole(target) && !ast.isAction(target) && !ast.isTerm(target)) return [];
  const { name, kind } = symbols.of(ast.isTerm(target) ? target.target : target);
  return symbols.named(name, kind);
}
