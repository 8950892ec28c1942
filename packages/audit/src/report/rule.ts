// A rule of a protocol, named so that it can be found again after an edit.
import { Model, type Protocol } from '@langshaw/core';

/** The declaration of `action`, unless a further field says otherwise. */
export interface Rule {
  action: string;
  /** The `nono` or `nogo` by which this other action blocks it. */
  blocker?: string;
  /** The attribute that must have one value. Its sayso is the rule, if it has one. */
  attribute?: string;
  /** The attribute whose type is the rule. */
  typed?: string;
}

/** From 1. Undefined where the protocol does not have the rule. `source` is its model with one binding. */
export function lineOfRule(
  { protocol, actionLines }: { protocol: Protocol; actionLines: number[] },
  { action, blocker, attribute, typed }: Rule,
  source = new Model(protocol),
): number | undefined {
  if (blocker !== undefined) return source.conflicts.constraint(blocker, action)?.line;
  if (typed !== undefined) return protocol.types?.find((one) => one.attribute === typed)?.line;
  const sayso = protocol.sayso.find((one) => one.attribute === attribute);
  return sayso?.line ?? actionLines[protocol.actions.findIndex(({ name }) => name === action)];
}
