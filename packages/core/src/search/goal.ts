// The property at the root of a tableau: a Boolean formula over the nodes of a model.
import { partsOf } from '../condition';
import type { Expression } from '../requirement';

export type Goal = NodeLiteral | Connective;

interface NodeLiteral {
  node: number;
  positive: boolean;
}

interface Connective {
  /** Tells junctions apart in the key of a state. */
  id: number;
  kind: 'all' | 'any';
  parts: Goal[];
}

/** True and false are final: no further step changes them. */
export type Truth = boolean | 'open';

let junctions = 0;

export function literal(node: number, positive = true): Goal {
  return { node, positive };
}

export function junction(kind: 'all' | 'any', parts: Goal[]): Goal {
  return { id: junctions++, kind, parts };
}

export function evaluate(goal: Goal, truthOf: (node: number) => Truth): Truth {
  if ('node' in goal) {
    const truth = truthOf(goal.node);
    return truth === 'open' ? truth : truth === goal.positive;
  }
  const decisive = goal.kind === 'any';
  let result: Truth = !decisive;
  for (const part of goal.parts) {
    const truth = evaluate(part, truthOf);
    if (truth === decisive) return decisive;
    if (truth === 'open') result = truth;
  }
  return result;
}

/** What is left of a goal: the nodes and the junctions that can still decide it. */
export interface Residue {
  nodes: number[];
  junctions: number[];
}

export function residueOf(
  goals: readonly Goal[],
  truthOf: (node: number) => Truth,
  residue: Residue = { nodes: [], junctions: [] },
): Residue {
  for (const goal of goals) {
    if (evaluate(goal, truthOf) !== 'open') continue;
    if ('node' in goal) residue.nodes.push(goal.node);
    else {
      residue.junctions.push(goal.id);
      residueOf(goal.parts, truthOf, residue);
    }
  }
  return residue;
}

/** What one turn of a search has shown. After 'undecided', a further turn goes on from where this one stopped. */
export type SearchResult = { kind: 'found'; steps: number[][] } | { kind: 'impossible' } | { kind: 'undecided' };

/** The goal that the expression has this value. `nodeOf` returns undefined for a name that nothing can bind. */
export function goalOfExpression(
  expression: Expression,
  value: boolean,
  nodeOf: (name: string) => number | undefined,
): Goal {
  if (typeof expression === 'string') {
    const node = nodeOf(expression);
    return node === undefined ? junction(value ? 'any' : 'all', []) : literal(node, value);
  }
  if ('not' in expression) return goalOfExpression(expression.not, !value, nodeOf);
  const isConjunction = 'all' in expression ? value : !value;
  return junction(
    isConjunction ? 'all' : 'any',
    partsOf(expression).map((operand) => goalOfExpression(operand, value, nodeOf)),
  );
}
