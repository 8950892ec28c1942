// Why a `possible` can fail though its actions can happen: some other action then has to happen too.
import type { Protocol } from '../protocol';
import { type Expression, namesInExpression } from '../requirement';
import { unique } from '../util/collections';
import type { Enactment } from './verification';

/** Each try is a search. */
const MAX_TRIED = 8;

/**
 * A few actions with which the violated `possible` would hold, were they optional. `witnessIf` searches the protocol with
 * these further actions optional.
 */
export function findObligatory(
  { actions }: Protocol,
  expression: Expression,
  witnessIf: (optional: string[]) => Enactment | undefined,
): string[] | undefined {
  const obligatory = actions.filter(({ isOptional }) => !isOptional).map(({ name }) => name);
  const witness = witnessIf(obligatory);
  if (!witness) return undefined;
  const among = (names: string[]): string[] => unique(names).filter((name) => obligatory.includes(name));
  let needed = among(witness.declined?.map(({ action }) => action) ?? []);
  // The author most likely means an action that the requirement names.
  const singles = among([...namesInExpression(expression), ...needed]).slice(0, MAX_TRIED);
  const single = singles.find((name) => witnessIf([name]));
  if (single !== undefined) return [single];
  for (const name of needed.slice(0, MAX_TRIED)) {
    const rest = needed.filter((other) => other !== name);
    if (witnessIf(rest)) needed = rest;
  }
  return needed;
}
