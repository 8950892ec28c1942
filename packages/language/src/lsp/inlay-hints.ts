// Marks, in each action, the attributes that it may bind and those that it must wait for.
import type { AstNode } from 'langium';
import { AbstractInlayHintProvider, type InlayHintAcceptor } from 'langium/lsp';
import * as ast from '../generated/ast';
import { nameOf, plainTermsOf, spanOf } from '../model/declarations';
import { rangeOf } from '../model/positions';
import { actionsOf, modelOf, sourceAround } from '../model/source';

export class LangshawInlayHintProvider extends AbstractInlayHintProvider {
  override computeInlayHint(node: AstNode, accept: InlayHintAcceptor): void {
    if (!ast.isAction(node)) return;
    const source = sourceAround(node);
    const action = source.symbols.actions.get(node.name) === node ? actionsOf(source).get(node.name) : undefined;
    if (!action) return;
    for (const term of plainTermsOf(node)) {
      const name = nameOf(term);
      if (!action.attributes.includes(name)) continue;
      const binds = modelOf(source).mayBind(action, name);
      const tooltip = binds
        ? `${action.role} has sayso over ${name}, so ${action.name} binds it unless it is bound already.`
        : `${action.role} has no sayso over ${name}, so ${action.name} waits until another action binds it.`;
      accept({
        position: rangeOf(source, spanOf(term)).start,
        label: binds ? 'binds' : 'awaits',
        tooltip,
        paddingRight: true,
      });
    }
  }
}
