// Hover: finds what is under the pointer. descriptions.ts has the words.
import { type AstNode, CstUtils, type LangiumDocument } from 'langium';
import { AstNodeHoverProvider, type LangiumServices } from 'langium/lsp';
import type { HoverParams } from 'vscode-languageserver';
import type { Hover } from 'vscode-languageserver-types';
import type { Span } from '../finding';
import * as ast from '../generated/ast';
import { nameOf } from '../model/declarations';
import { offsetOf, rangeOf } from '../model/positions';
import { sourceAround, sourceOf } from '../model/source';
import { describeAction, describeAttribute, describeRanking, describeRole, describeSafePairs } from './descriptions';
import { documentationOf } from './keywords';
import { code } from './markdown';
import { type EngineResults, relationsOf } from './results';

/** A hover must feel instant. */
const PATIENCE_MS = 60;

export class LangshawHoverProvider extends AstNodeHoverProvider {
  constructor(
    services: LangiumServices,
    private readonly results: EngineResults,
  ) {
    super(services);
  }

  /** Adds to Langium's: a range, the meaning of `>` and of the arrow, and why a `nono` is safe. */
  override async getHoverContent(document: LangiumDocument, params: HoverParams): Promise<Hover | undefined> {
    const source = sourceOf(document);
    const offset = offsetOf(source, params.position);
    const hover = (span: Span, value: string): Hover => ({
      contents: { kind: 'markdown', value },
      range: rangeOf(source, span),
    });
    const leaf = source.root.$cstNode && CstUtils.findLeafNodeAtOffset(source.root.$cstNode, offset);
    const meaning = documentationOf(leaf?.grammarSource);
    const ranking = leaf && ast.isSayso(leaf.astNode) ? describeRanking(leaf.astNode) : [];
    if (leaf && meaning) return hover(leaf, [code(leaf.text), ...ranking, meaning].join('\n\n'));

    const occurrence = source.symbols.at(offset);
    if (!occurrence) return undefined;
    const onName = { ...params, position: rangeOf(source, occurrence).start };
    const contents = (await super.getHoverContent(document, onName))?.contents;
    if (typeof contents !== 'object' || !('kind' in contents)) return undefined;
    const verification = this.results.verificationOf(source);
    const safety =
      occurrence.section === 'nono' && verification
        ? describeSafePairs(source, occurrence, verification, await relationsOf(source, this.results, 0))
        : [];
    return hover(occurrence, [...safety, ...(occurrence.kind === 'role' ? ranking : []), contents.value].join('\n\n'));
  }

  protected override async getAstNodeHoverContent(node: AstNode): Promise<string | undefined> {
    const source = sourceAround(node);
    if (ast.isRole(node)) return describeRole(source, node.name);
    const [relations, reliance] = await Promise.all([
      relationsOf(source, this.results, PATIENCE_MS),
      ast.isAction(node) ? this.results.relianceOn(source, node.name, PATIENCE_MS) : undefined,
    ]);
    const compiled = this.results.compilationOf(source);
    if (ast.isAction(node)) return describeAction(source, relations, node.name, compiled?.deliveries, reliance);
    if (!ast.isTerm(node) || !node.target.ref) return undefined;
    return describeAttribute(source, relations, nameOf(node), compiled?.visibility.disclosures);
  }
}
