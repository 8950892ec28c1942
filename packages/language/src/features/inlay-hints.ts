// Marks, in each action, the attributes that it may bind and those that it must wait for.
import type { InlayHint, Range } from 'vscode-languageserver-types';
import type { Source } from '../analysis';
import { nameOf, plainTermsOf, spanOf } from '../model/declarations';
import { modelOf } from '../model/model';
import { rangeOf, spanAt, touches } from './positions';

export function inlayHints(source: Source, range: Range): InlayHint[] {
  const model = modelOf(source);
  const visible = spanAt(source, range);
  return source.protocol.actions.flatMap((action) => {
    const node = source.symbols.actions.get(action.name);
    if (!node || !touches(spanOf(node), visible)) return [];
    return plainTermsOf(node)
      .filter((term) => action.attributes.includes(nameOf(term)))
      .map((term): InlayHint => {
        const name = nameOf(term);
        const binds = model.mayBind(action, name);
        const tooltip = binds
          ? `${action.role} has sayso over ${name}, so ${action.name} binds it unless it is bound already.`
          : `${action.role} has no sayso over ${name}, so ${action.name} waits until another action binds it.`;
        return {
          position: rangeOf(source, spanOf(term)).start,
          label: binds ? 'binds' : 'awaits',
          tooltip,
          paddingRight: true,
        };
      });
  });
}
