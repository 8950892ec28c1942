// What an audit needs to know of a text.
import type { AuditSubject, Limits } from '@langshaw/core';
import { lineOf } from './declarations';
import type { Source } from './source';

/** The text must be verifiable, so that each action is declared once. */
export function auditSubjectOf({ protocol, symbols }: Source, limits: Limits): AuditSubject {
  const actionLines = protocol.actions.flatMap(({ name }) => symbols.actions.get(name) ?? []).map(lineOf);
  return { protocol, actionLines, limits };
}
