// Verdicts on requirements that follow from their form, or from an action's being dead. That is seldom what the author meant.
import { Budget, DEFAULT_LIMITS } from '../budget';
import { binds, carriedBy, type Protocol } from '../protocol';
import {
  type EnactmentRequirement,
  evaluateExpression,
  type Expression,
  namesInExpression,
  printExpression,
  type Requirement,
} from '../requirement';
import { Circuit } from '../search/sat/circuit';
import { type Literal, not, SatSolver } from '../search/sat/solver';
import { Model } from '../semantics/model';
import { getOrCreate, unique } from '../util/collections';
import { clip, countOf, listOf } from '../util/words';
import { forSameBinding } from './requirement-scope';
import { type RequirementResult, scopeOfDeath, type Verification } from './verification';

/** An expression that takes more work than this to see through is not called vacuous. */
const MAX_NODES = 1000;

/** For a requirement that holds. Completes "It holds only because …". Undefined where it says something. */
export function whyVacuous(
  protocol: Protocol,
  requirement: Requirement,
  verification: Verification,
): string | undefined {
  const deadActions = new Set(verification.deadActions.map(({ action }) => action));
  const isDead = (name: string): boolean =>
    protocol.actions.every((action) => deadActions.has(action.name) || !binds(action, name));
  const neverHappens = (names: string[]): string => {
    const dead = unique(names).filter(isDead);
    const carriers = protocol.actions.filter((action) => dead.some((name) => binds(action, name)));
    const scope = scopeOfDeath(
      verification.deadActions.filter(({ action }) => carriers.some(({ name }) => name === action)),
    );
    return `${listOf(dead)} can never ${dead.every((name) => deadActions.has(name)) ? 'happen' : 'be bound'}${scope}`;
  };
  if ('attributes' in requirement)
    return requirement.attributes.every(isDead) ? neverHappens(requirement.attributes) : undefined;
  const { kind, expression } = requirement;
  if (kind === 'only-after') {
    const { action } = requirement;
    if (deadActions.has(action)) return neverHappens([action]);
    const own = namesBoundBy(protocol, action);
    const isMetByItself = evaluateExpression(expression, (name) => own.includes(name));
    return isMetByItself ? `${action} itself meets "${clip(printExpression(expression))}"` : undefined;
  }
  const claim = kind === 'never' ? { not: expression } : expression;
  if (isTautology(claim, () => false))
    return `"${clip(printExpression(expression))}" is ${kind === 'never' ? 'false' : 'true'} whatever happens`;
  const names = namesInExpression(expression);
  return names.some(isDead) && isTautology(claim, isDead) ? neverHappens(names) : undefined;
}

/** Whether the expression is true for all values of its names, other than those that are known to be false. */
function isTautology(expression: Expression, isFalse: (name: string) => boolean): boolean {
  const solver = new SatSolver(new Budget({ ...DEFAULT_LIMITS, seconds: Infinity }));
  const circuit = new Circuit(solver);
  const variables = new Map<string, Literal>();
  const literalOf = (name: string): Literal =>
    getOrCreate(variables, name, () => (isFalse(name) ? not(circuit.always) : solver.addVariable()));
  solver.addClause([not(circuit.expression(expression, literalOf))]);
  return solver.solve(MAX_NODES) === false;
}

/** For a `possible` that is violated. It would hold if the `obligatory` actions were optional. */
export function whyImpossible(
  protocol: Protocol,
  requirement: EnactmentRequirement,
  { deadActions }: Verification,
  bindings: RequirementResult['bindings'],
  obligatory?: string[],
): string {
  const { expression } = requirement;
  const scope = bindings === 'any' ? '' : ` with up to ${countOf(bindings, 'binding')} of each key`;
  const names = namesInExpression(expression);
  const dead = deadActions.filter(({ action }) => names.includes(action));
  const hint =
    dead.length > 0 ? ` ${listOf(dead.map(({ action }) => action))} can never happen${scopeOfDeath(dead)}.` : '';
  const lead = `No enactment${scope} ends with "${clip(printExpression(expression))}"${forSameBinding(protocol, requirement)}.`;
  if (!obligatory) return lead + hint;
  const because = `That is only because ${listOf(obligatory)} ${obligatory.length > 1 ? 'are' : 'is'} obligatory`;
  return `${lead} ${because}: a role does all that it can, unless an action is declared "#@ optional".`;
}

function namesBoundBy(protocol: Protocol, name: string): string[] {
  const model = new Model(protocol);
  const [action] = model.carriersOf(name);
  return [name, ...carriedBy(action).filter((own) => model.mayBind(action, own))];
}
