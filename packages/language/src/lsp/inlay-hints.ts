// Marks, in each action, the attributes that it can bind, those that it waits for, and those that it only reuses.
import { type Action, furtherKeysOf, listOf, type Relations } from '@langshaw/core';
import type { AstNode, Cancellation, LangiumDocument } from 'langium';
import { AbstractInlayHintProvider, type InlayHintAcceptor } from 'langium/lsp';
import type { InlayHint, InlayHintParams } from 'vscode-languageserver';
import * as ast from '../generated/ast';
import { nameOf, plainTermsOf, spanOf, termsIn } from '../model/declarations';
import { rangeOf } from '../model/positions';
import { actionsOf, sourceAround, sourceOf } from '../model/source';
import { type EngineResults, relationsOf } from './results';

type Hint = { label: string; tooltip: string };

/** An editor keeps its old hints while it waits, which is better than hints that change twice. */
const PATIENCE_MS = 500;

export class LangshawInlayHintProvider extends AbstractInlayHintProvider {
  /** By the root of the syntax tree. */
  private readonly relations = new WeakMap<AstNode, Relations>();

  constructor(private readonly results: EngineResults) {
    super();
  }

  override async getInlayHints(
    document: LangiumDocument,
    params: InlayHintParams,
    token?: Cancellation.CancellationToken,
  ): Promise<InlayHint[] | undefined> {
    const source = sourceOf(document);
    this.relations.set(source.root, await relationsOf(source, this.results, PATIENCE_MS));
    // The document may have moved on to a later text, about which the editor asks anew.
    return document.parseResult.value === source.root ? super.getInlayHints(document, params, token) : undefined;
  }

  override computeInlayHint(node: AstNode, accept: InlayHintAcceptor): void {
    if (!ast.isAction(node)) return;
    const source = sourceAround(node);
    const relations = this.relations.get(source.root);
    const action = source.symbols.actions.get(node.name) === node ? actionsOf(source).get(node.name) : undefined;
    if (!action || !relations) return;
    const plainTerms = new Set(plainTermsOf(node));
    const unmarked = node.parameters.filter(({ quantifier }) => !quantifier);
    for (const term of termsIn(unmarked)) {
      const hint = hintFor(relations, action, nameOf(term), plainTerms.has(term));
      if (hint) accept({ ...hint, position: rangeOf(source, spanOf(term)).start, paddingRight: true });
    }
  }
}

function hintFor(relations: Relations, action: Action, name: string, isPlain: boolean): Hint | undefined {
  const { model } = relations;
  const isAttribute = isPlain && action.attributes.includes(name);
  if (isPlain && action.keys.includes(name)) return undefined;
  if (isAttribute && model.mayBind(action, name)) return saysoHint(relations, action, name);
  const further = furtherKeysOf(model, name, action);
  if (further.length > 0) {
    const tooltip = `${action.name} waits for ${name} for some ${listOf(further)}, not for each: the first one is enough.`;
    return { label: isAttribute ? 'awaits some' : 'some', tooltip };
  }
  const tooltip = `${action.role} has no sayso over ${name}, so ${action.name} waits until another action binds it.`;
  return isAttribute ? { label: 'awaits', tooltip } : undefined;
}

function saysoHint(relations: Relations, action: Action, name: string): Hint {
  const lead = `${action.role} has sayso over ${name}`;
  if (!relations.bindersOf(name).includes(action))
    return { label: 'reuses', tooltip: `${lead}, but ${action.name} never happens before ${name} is bound.` };
  return relations.isExact
    ? { label: 'binds', tooltip: `${lead}, so ${action.name} binds it unless it is bound already.` }
    : { label: 'may bind', tooltip: `${lead}, so the text allows ${action.name} to bind it.` };
}
