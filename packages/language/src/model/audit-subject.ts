// What an audit needs to know of a text.
import type { AuditSubject, Limits } from '@langshaw/core';
import { spanOf } from './declarations';
import { rangeOf } from './positions';
import type { Source } from './source';

/** The text must be verifiable, so that each action is declared once. */
export function auditSubjectOf(source: Source, limits: Limits): AuditSubject {
  const { protocol, symbols } = source;
  const actionLines = protocol.actions
    .flatMap(({ name }) => symbols.actions.get(name) ?? [])
    .map((node) => rangeOf(source, spanOf(node)).start.line + 1);
  return { protocol, actionLines, limits };
}
