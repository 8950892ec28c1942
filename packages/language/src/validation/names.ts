// Names that are declared twice, or not at all.
import { addRole, removeReference, removeNode } from '../model/edits';
import { type Finding, type Fix, replace, spanOver } from '../finding';
import type * as ast from '../generated/ast';
import { lineOf, repeatedIn, spanOf } from '../model/declarations';
import { oncePerSource, type Source } from '../model/source';
import type { Occurrence } from '../model/symbols';
import { codePointOf, isInvisible } from '../spelling';
import { type UnknownKind, unknownNameCheck } from './unknown';

export function* checkDeclaredOnce(node: ast.Role | ast.Action, source: Source): Iterable<Finding> {
  const occurrence = source.symbols.of(node);
  const { name, kind } = occurrence;
  const first = source.symbols.declarationOf(name, kind);
  if (!first || first === occurrence) return;
  const advice = kind === 'role' ? 'Remove one.' : 'Give each action a name of its own.';
  yield {
    code: 'duplicate-name',
    message: `The ${kind} ${name} is already declared on line ${lineOf(first.node)}. ${advice}`,
    span: occurrence,
    related: [{ message: `${name} is first declared here`, span: first }],
    fixes: () => (kind === 'role' ? [{ title: `Remove the second ${name}`, edits: [removeNode(source, node)] }] : []),
  };
}

export function checkPerformerIsRole({ role }: ast.Performance, source: Source): Finding[] {
  return unknownRole(source.symbols.of(role), source);
}

export function* checkRanking({ ranking }: ast.Sayso, source: Source): Iterable<Finding> {
  for (const role of ranking) yield* unknownRole(source.symbols.of(role), source);
  for (const role of repeatedIn(ranking, ({ $refText }) => $refText)) {
    yield {
      code: 'duplicate-name',
      message: `${role.$refText} stands twice in this ranking. A role has one rank.`,
      span: spanOf(role),
      fixes: () => [{ title: `Remove the second ${role.$refText}`, edits: [removeReference(source, ranking, role)] }],
    };
  }
}

export function checkTermIsBound({ target }: ast.Term, source: Source): Finding[] {
  return unknownName(source.symbols.of(target), source);
}

export function* checkKeyIsNoAction(term: ast.Term, { symbols }: Source): Iterable<Finding> {
  const occurrence = symbols.of(term.target);
  if (!term.key || occurrence.kind !== 'action') return;
  const mark = { offset: occurrence.end, end: spanOf(term).end };
  yield {
    code: 'duplicate-name',
    message: `${occurrence.name} is an action, so it cannot also be a key. Use another name for the key.`,
    span: occurrence,
    fixes: () => [{ title: 'Remove "key"', edits: [replace(mark, '')] }],
  };
}

export function* checkNonoActions({ actions }: ast.Nono, source: Source): Iterable<Finding> {
  const uses = actions.map((action) => source.symbols.of(action));
  for (const [index, use] of uses.entries()) {
    const isSplit = splitNames(source).has(use) && splitNames(source).has(uses[index + 1]);
    const finding = isSplit ? splitName(use, uses[index + 1], source) : undefined;
    yield* finding ? [finding] : unknownInNono(use, source);
  }
}

export function checkNogoActions({ source: from, target }: ast.Nogo, source: Source): Finding[] {
  return [from, target].flatMap((action) => unknownInNogo(source.symbols.of(action), source));
}

const unknownRole = unknownNameCheck({
  code: 'unknown-role',
  isUnknown: ({ kind, target }) => kind === 'role' && !target,
  declaringSections: ['who'],
  kinds: ['role'],
  problem: (name, { symbols }) => `${name} is ${symbols.actions.has(name) ? 'an action, not' : 'not'} a role.`,
  advice: () => 'Add it under "who".',
  fixes: (name, _, source) => [{ title: `Declare the role ${name}`, edits: [addRole(source, name)] }],
});

const hasKeyedAction = oncePerSource(({ protocol }) => protocol.actions.some(({ keys }) => keys.length > 0));

const unknownName = unknownNameCheck({
  code: 'unknown-name',
  // A key that no action has yet draws missing-key on the actions.
  isUnknown: ({ node, kind, target }, source) =>
    !target && node.$type === 'Term' && (kind !== 'key' || hasKeyedAction(source)),
  declaringSections: ['do'],
  kinds: ['action', 'attribute', 'key'],
  problem: (name, { symbols }) =>
    symbols.declarationOf(name, 'role')
      ? `${name} is a role, not an action or an attribute.`
      : `No action binds ${name}.`,
  advice: () => 'Name an action here, or an attribute that an action has.',
});

const UNKNOWN_ACTION = {
  code: 'unknown-action',
  declaringSections: ['do'],
  kinds: ['action'],
  advice: () => 'Name an action from "do".',
  fixes: removeConflicts,
} satisfies Partial<UnknownKind>;

const unknownInNono = unknownNameCheck({
  ...UNKNOWN_ACTION,
  severity: 'error',
  isUnknown: (use, source) => use.section === 'nono' && !use.target && !splitNames(source).has(use),
  problem: (name, source) => `${notAnAction(name, source)}, so this conflict cannot be checked.`,
});

const unknownInNogo = unknownNameCheck({
  ...UNKNOWN_ACTION,
  isUnknown: ({ section, target }) => section === 'nogo' && !target,
  problem: (name, source) => `${notAnAction(name, source)}, so this conflict is ignored.`,
});

function notAnAction(name: string, { symbols }: Source): string {
  if (symbols.declarationOf(name)) return `${name} is an attribute, not an action`;
  return symbols.declarationOf(name, 'role') ? `${name} is a role, not an action` : `${name} is not an action`;
}

function removeConflicts(name: string, uses: Occurrence[], source: Source): Fix[] {
  const edits = uses.map(({ node, offset }) => {
    const { actions } = node as ast.Nono;
    const reference = node.$type === 'Nono' ? actions.find((action) => spanOf(action).offset === offset) : undefined;
    return reference && actions.length > 2 ? removeReference(source, actions, reference) : removeNode(source, node);
  });
  return [{ title: `Remove the conflict with ${name}`, edits }];
}

/** On a `nono` line, an invisible space inside a name makes two names of it. These are the halves. */
const splitNames = oncePerSource((source) => {
  const halves = new Set<Occurrence>();
  for (const { actions } of source.declared.nono) {
    const uses = actions.map((action) => source.symbols.of(action));
    for (let index = 1; index < uses.length; index++) {
      if (splitName(uses[index - 1], uses[index], source)) halves.add(uses[index - 1]).add(uses[index++]);
    }
  }
  return halves;
});

function splitName(first: Occurrence, second: Occurrence, { text, symbols }: Source): Finding | undefined {
  const gap = text.slice(first.end, second.offset);
  const whole = first.name + second.name;
  if (![...gap].every(isInvisible) || (first.target && second.target) || !symbols.actions.has(whole)) return undefined;
  const span = spanOver(first, second);
  return {
    code: 'unknown-action',
    severity: 'error',
    message: `An invisible ${codePointOf(gap)} after "${first.name}" splits ${whole} in two, so this conflict cannot be checked.`,
    span,
    fixes: () => [{ title: `Change to "${whole}"`, edits: [replace(span, whole)] }],
  };
}
