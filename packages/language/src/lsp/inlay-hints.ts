// Marks, in each action, the attributes that it may bind, those that it must wait for, and what it waits for only once.
import { type Action, furtherKeysOf, listOf, type Model } from '@langshaw/core';
import type { AstNode } from 'langium';
import { AbstractInlayHintProvider, type InlayHintAcceptor } from 'langium/lsp';
import * as ast from '../generated/ast';
import { nameOf, plainTermsOf, spanOf, termsIn } from '../model/declarations';
import { rangeOf } from '../model/positions';
import { actionsOf, modelOf, sourceAround } from '../model/source';

export class LangshawInlayHintProvider extends AbstractInlayHintProvider {
  override computeInlayHint(node: AstNode, accept: InlayHintAcceptor): void {
    if (!ast.isAction(node)) return;
    const source = sourceAround(node);
    const action = source.symbols.actions.get(node.name) === node ? actionsOf(source).get(node.name) : undefined;
    if (!action) return;
    const plainTerms = new Set(plainTermsOf(node));
    for (const term of termsIn(node.parameters)) {
      const hint = hintFor(modelOf(source), action, nameOf(term), plainTerms.has(term));
      if (hint) accept({ ...hint, position: rangeOf(source, spanOf(term)).start, paddingRight: true });
    }
  }
}

function hintFor(
  model: Model,
  action: Action,
  name: string,
  isPlain: boolean,
): { label: string; tooltip: string } | undefined {
  const isAttribute = isPlain && action.attributes.includes(name);
  if (isPlain && (isAttribute || action.keys.includes(name)) && model.mayBind(action, name)) {
    const tooltip = `${action.role} has sayso over ${name}, so ${action.name} binds it unless it is bound already.`;
    return isAttribute ? { label: 'binds', tooltip } : undefined;
  }
  const further = furtherKeysOf(model, name, action);
  if (further.length > 0) {
    const tooltip = `${action.name} waits for ${name} for some ${listOf(further)}, not for each: the first one is enough.`;
    return { label: isAttribute ? 'awaits some' : 'some', tooltip };
  }
  const tooltip = `${action.role} has no sayso over ${name}, so ${action.name} waits until another action binds it.`;
  return isAttribute ? { label: 'awaits', tooltip } : undefined;
}
