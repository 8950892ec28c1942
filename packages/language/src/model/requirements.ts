// Each "#@" line as a requirement of the engine, or with the reasons why it is none.
import {
  keyOfEach,
  type Action,
  type Condition,
  type Expression,
  type OnlyAfter,
  type Protocol,
  type Requirement,
} from '@langshaw/core';
import { type Finding, replace, type Span } from '../finding';
import type * as ast from '../generated/ast';
import { nearest } from '../spelling';
import type { RequirementLine } from '../syntax/lines';
import { isKind, REQUIREMENT_MARK } from '../syntax/tokens';
import { isTypeLine } from '../syntax/type-lines';
import { operandsIn, spanOf } from './declarations';
import type { NameKind, Occurrence, Symbols } from './symbols';
import { describeWrongEach } from './wrong-keys';

interface Problem extends Omit<Finding, 'code'> {
  /** It shows that the line is no plain comment, as a name does that is nearly one of the protocol's. */
  isMeant?: boolean;
}

export interface WrittenRequirement {
  text: string;
  /** From 1. */
  line: number;
  span: Span;
  /** Undefined where there are `problems`. */
  requirement?: Requirement;
  problems: Problem[];
}

/** Comparing each name with every other takes long in a file that is nothing but mistakes. */
const MAX_LINES_WITH_SUGGESTIONS = 200;

/** A line `#@ optional …` that can be read declares, and so is no requirement. */
export function readRequirements(
  source: string,
  lines: RequirementLine[],
  nodes: ast.Requirement[],
  symbols: Symbols,
  protocol: Protocol,
): { requirements: WrittenRequirement[]; optional: ast.OptionalActions[] } {
  const byOffset = new Map(
    nodes.filter((node) => node.$type !== 'TypeDeclaration').map((node) => [spanOf(node).offset, node]),
  );
  const requirements: WrittenRequirement[] = [];
  const optional: ast.OptionalActions[] = [];
  for (const [index, line] of lines.entries()) {
    if (isTypeLine(line) || isRemarkOnOptions(line, symbols)) continue;
    const { mark, tokens, offset, end, problem } = line;
    const text = tokens.length > 0 ? source.slice(offset, end) : '';
    const written = { text, line: mark.startLine ?? 1, span: { offset, end } };
    const node = byOffset.get(offset);
    const problems = node ? problemsOf(node, symbols, index < MAX_LINES_WITH_SUGGESTIONS) : problem ? [problem] : [];
    if (!node || problems.length > 0) requirements.push({ ...written, problems });
    else if (node.$type === 'OptionalActions') optional.push(node);
    else {
      const requirement = toRequirement(node, text, written.line);
      const isForEach = requirement.kind === 'only-after' && 'quantifier' in node && node.quantifier === 'each';
      const read = isForEach ? forEach(protocol, requirement, written.span) : { problems, requirement };
      requirements.push({ ...written, ...read });
    }
  }
  return { requirements, optional };
}

function forEach(
  protocol: Protocol,
  plain: OnlyAfter,
  span: Span,
): Pick<WrittenRequirement, 'problems' | 'requirement'> {
  const action = protocol.actions.find(({ name }) => name === plain.action) as Action;
  const eachKey = keyOfEach(protocol, action, plain.expression);
  if (eachKey !== undefined) return { problems: [], requirement: { ...plain, eachKey } };
  return { problems: [{ message: describeWrongEach(protocol, action, plain.expression), span, isMeant: true }] };
}

/** A comment such as "# @optional field", which has no proper mark and names no action. */
function isRemarkOnOptions({ mark, tokens }: RequirementLine, { actions }: Symbols): boolean {
  const namesAction = tokens.slice(1).some(({ image }) => actions.has(image));
  return mark.image !== REQUIREMENT_MARK && isKind(tokens[0], 'optional') && !namesAction;
}

export function toExpression({ parts }: ast.Expression): Expression {
  const allOf = (all: Expression[]): Expression => (all.length === 1 ? all[0] : { all });
  const anyOf = (any: Expression[]): Expression => (any.length === 1 ? any[0] : { any });
  const toOperand = ({ negations, inner, target }: ast.Operand): Expression => {
    const operand = inner ? toExpression(inner) : (target?.$refText ?? '');
    return negations.length % 2 === 1 ? { not: operand } : operand;
  };
  return allOf(parts.map(({ options }) => anyOf(options.map(({ operands }) => allOf(operands.map(toOperand))))));
}

/** Why a name in an expression is none of the protocol's. `meant` is the nearest that is. */
export function describeUnknown(name: string, meant?: string): string {
  if (name === 'not') return 'Expected the name of an action or attribute after "not".';
  return `${name} is no action or attribute of this protocol.${meant ? ` Did you mean ${meant}?` : ''}`;
}

function toRequirement(
  node: Exclude<ast.Requirement, ast.OptionalActions | ast.TypeDeclaration>,
  text: string,
  line: number,
): Requirement {
  if ('role' in node) {
    const attributes = node.attributes.map(({ $refText }) => $refText);
    return { kind: node.$type === 'Sees' ? 'sees' : 'never-sees', role: node.role.$refText, attributes, text, line };
  }
  const expression = toExpression(node.expression);
  if (node.$type === 'OnlyAfter')
    return { kind: 'only-after', action: node.action.$refText, expression: expression as Condition, text, line };
  const kinds = { Possible: 'possible', Never: 'never', Always: 'always' } as const;
  return { kind: kinds[node.$type], expression, text, line };
}

function problemsOf(
  node: Exclude<ast.Requirement, ast.TypeDeclaration>,
  symbols: Symbols,
  suggests: boolean,
): Problem[] {
  const expect = (
    use: Occurrence,
    kinds: NameKind[],
    describe: (name: string, meant?: string) => string,
  ): Problem[] => {
    if (use.target && kinds.includes(use.kind)) return [];
    const meant = suggests && !use.target ? nearest(use.name, symbols.names(...kinds)) : undefined;
    const fixes = meant === undefined ? [] : [{ title: `Change to "${meant}"`, edits: [replace(use, meant)] }];
    return [{ message: describe(use.name, meant), span: use, fixes: () => fixes, isMeant: meant !== undefined }];
  };
  const isNo =
    (noun: string, advice: string) =>
    (name: string, meant?: string): string =>
      `${name} is no ${noun} of this protocol. ${meant ? `Did you mean ${meant}?` : advice}`;

  if (node.$type === 'OptionalActions') {
    const notAnAction = isNo('action', 'Only an action can be optional, as in "optional Recall".');
    const uses = node.actions.map((action) => symbols.of(action));
    const isProse = uses.some(({ name }) => /^\p{Ll}/u.test(name) && !symbols.declarationOf(name));
    const problems = uses.flatMap((use) => expect(use, ['action'], notAnAction));
    return isProse ? problems : problems.map((problem) => ({ ...problem, isMeant: true }));
  }
  if ('role' in node) {
    const notARole = isNo('role', 'Start with a role, as in "Bank never sees address".');
    const isWanted = node.$type === 'Sees';
    const kinds: NameKind[] = isWanted ? ['attribute', 'action'] : ['attribute'];
    const notSeen = isWanted
      ? isNo('attribute or action', 'A key goes with each message that has it.')
      : isNo('attribute', '"never sees" is about the values of attributes, not about actions or keys.');
    return [
      ...expect(symbols.of(node.role), ['role'], notARole),
      ...node.attributes.flatMap((attribute) => expect(symbols.of(attribute), kinds, notSeen)),
    ];
  }
  const operands = operandsIn(node.expression);
  const problems = operands.flatMap(({ target }) =>
    target ? expect(symbols.of(target), ['action', 'attribute', 'key'], describeUnknown) : [],
  );
  // "never A, B" could mean "not both" or "neither", and the wrong guess could hold.
  const listed = [node.expression, ...operands.flatMap(({ inner }) => inner ?? [])].find(
    ({ parts }) => parts.length > 1,
  );
  if (listed) problems.push({ message: 'A comma can be misread here. Write "and" or "or".', span: spanOf(listed) });
  if (node.$type !== 'OnlyAfter') return problems;
  const negated = operands.find(({ negations }) => negations.length > 0);
  const noNot = '"only after" cannot have "not". To keep two actions apart, write "never A and B".';
  return [
    ...expect(
      symbols.of(node.action),
      ['action'],
      isNo('action', 'Start with an action, as in "Ship only after Pay".'),
    ),
    ...problems,
    ...(negated ? [{ message: noNot, span: spanOf(negated) }] : []),
  ];
}
