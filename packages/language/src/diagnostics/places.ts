// Where in the text a result of the engine is shown.
import { printEvent, type Steps } from '@langshaw/core';
import { type Span, spanOver } from '../finding';
import type { Source } from '../model/source';

export const MAX_RELATED = 20;

export function titleSpan({ syntax }: Source): Span {
  return syntax.title ?? { offset: 0, end: 0 };
}

export function actionSpan(source: Source, action: string): Span {
  return source.symbols.declarationOf(action, 'action') ?? titleSpan(source);
}

/** From one action to the other, on the first `nono` or `nogo` line that has both. */
export function conflictSpan(source: Source, [a, b]: readonly string[], section: 'nono' | 'nogo'): Span {
  for (const occurrence of source.symbols.named(a, 'action')) {
    if (occurrence.section !== section) continue;
    const partner = source.symbols.named(b, 'action').find(({ node }) => node === occurrence.node);
    if (partner && (section === 'nono' || occurrence.offset < partner.offset)) return spanOver(occurrence, partner);
  }
  return titleSpan(source);
}

export function stepLinks(source: Source, steps: Steps): { message: string; span: Span }[] {
  const skipped = Math.max(0, steps.length - MAX_RELATED);
  return steps.slice(skipped).flatMap((step, index) =>
    step.map((event) => ({
      message: `Step ${skipped + index + 1}: ${event.role} performs ${printEvent(event)}`,
      span: actionSpan(source, event.action),
    })),
  );
}
