// What an author requires of a protocol beyond safety and liveness, as plain data.
import { type Condition, partsOf } from './condition';

/** A Boolean question about an enactment. A name is true once an action has happened or an attribute is bound. */
export type Expression = string | { all: Expression[] } | { any: Expression[] } | { not: Expression };

export type Requirement = EnactmentRequirement | VisibilityRequirement;

interface Written {
  /** As it stands after "#@", without a comment. */
  text: string;
  /** In the source, from 1. */
  line: number;
}

/** The verifier decides these. */
export type EnactmentRequirement =
  OnlyAfter | (Written & { kind: 'possible' | 'never' | 'always'; expression: Expression });

export interface OnlyAfter extends Written {
  kind: 'only-after';
  action: string;
  expression: Condition;
  /** For `only after each`: the expression must hold for every started binding of this key. */
  eachKey?: string;
}

/** These are about the compiled BSPL, so the compiler decides them. */
export interface VisibilityRequirement extends Written {
  kind: 'sees' | 'never-sees';
  role: string;
  attributes: string[];
}

export function isAboutVisibility(requirement: Requirement): requirement is VisibilityRequirement {
  return requirement.kind === 'sees' || requirement.kind === 'never-sees';
}

export function namesInExpression(expression: Expression): string[] {
  if (typeof expression === 'string') return [expression];
  return 'not' in expression ? namesInExpression(expression.not) : partsOf(expression).flatMap(namesInExpression);
}

/** `truthOf` may leave a name undefined. The result is then undefined too, unless the other names decide it. */
export function evaluateExpression(
  expression: Expression,
  truthOf: (name: string) => boolean | undefined,
): boolean | undefined {
  if (typeof expression === 'string') return truthOf(expression);
  if ('not' in expression) {
    const truth = evaluateExpression(expression.not, truthOf);
    return truth === undefined ? undefined : !truth;
  }
  const truths = partsOf(expression).map((operand) => evaluateExpression(operand, truthOf));
  const decisive = 'any' in expression;
  if (truths.includes(decisive)) return decisive;
  return truths.includes(undefined) ? undefined : !decisive;
}

/** Enough of the expression's names to give it the value that it has. Of "A or B" with both true, that is A. */
export function decisiveNames(expression: Expression, truthOf: (name: string) => boolean): string[] {
  if (typeof expression === 'string') return [expression];
  if ('not' in expression) return decisiveNames(expression.not, truthOf);
  const operands = partsOf(expression);
  const decider = operands.find((operand) => evaluateExpression(operand, truthOf) === 'any' in expression);
  return (decider === undefined ? operands : [decider]).flatMap((operand) => decisiveNames(operand, truthOf));
}

export function printExpression(expression: Expression): string {
  if (typeof expression === 'string') return expression;
  const grouped = (part: Expression): string => `(${printExpression(part)})`;
  if ('not' in expression)
    return `not ${typeof expression.not === 'string' ? expression.not : grouped(expression.not)}`;
  if ('any' in expression) return expression.any.map(printExpression).join(' or ');
  const isChoice = (part: Expression): boolean => typeof part !== 'string' && 'any' in part;
  return expression.all.map((part) => (isChoice(part) ? grouped(part) : printExpression(part))).join(' and ');
}
