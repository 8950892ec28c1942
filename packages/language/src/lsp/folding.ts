// Sections, long items and blocks of comments fold.
import { type AstNode, type CstNode, type LangiumDocument } from 'langium';
import { DefaultFoldingRangeProvider, type FoldingRangeAcceptor } from 'langium/lsp';
import { type FoldingRange, FoldingRangeKind } from 'vscode-languageserver-types';
import * as ast from '../generated/ast';
import { rangeOf } from '../model/positions';
import { sectionSpan, sourceOf } from '../model/source';

export class LangshawFoldingRangeProvider extends DefaultFoldingRangeProvider {
  /** An item that starts on the line of its section word folds with the section. */
  protected override shouldProcess({ $cstNode, $container }: AstNode): boolean {
    return ast.isDocument($container) || $cstNode?.range.start.line !== $container?.$cstNode?.range.start.line;
  }

  protected override shouldProcessContent(node: AstNode): boolean {
    return ast.isDocument(node) || ast.isSection(node);
  }

  /** By whole lines, and from two lines on. */
  protected override toFoldingRange(document: LangiumDocument, { astNode, range }: CstNode): FoldingRange | undefined {
    const source = sourceOf(document);
    const { start, end } = ast.isSection(astNode) ? rangeOf(source, sectionSpan(source, astNode)) : range;
    return end.line > start.line ? { startLine: start.line, endLine: end.line } : undefined;
  }

  protected override collectCommentFolding(document: LangiumDocument, _: AstNode, accept: FoldingRangeAcceptor): void {
    const blocks: FoldingRange[] = [];
    for (const { tokens, comment } of sourceOf(document).syntax.lines) {
      if (!comment || tokens.length > 0) continue;
      const line = (comment.startLine ?? 1) - 1;
      const last = blocks.at(-1);
      if (last?.endLine === line - 1) last.endLine = line;
      else blocks.push({ startLine: line, endLine: line, kind: FoldingRangeKind.Comment });
    }
    for (const block of blocks) if (block.endLine > block.startLine) accept(block);
  }
}
