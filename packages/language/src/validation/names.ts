// Names that are declared twice, or not at all.
import { groupBy } from '@langshaw/core';
import type { Source } from '../analysis';
import { addRole, removeName } from '../editing/edits';
import { type Finding, type Fix, replace } from '../finding';
import type * as ast from '../generated/ast';
import { lineOf, spanOf } from '../model/declarations';
import { reportUnknown } from './unknown';

export function* checkNames(source: Source): Generator<Finding> {
  const { symbols } = source;
  const unresolved = symbols.occurrences.filter(({ target }) => !target);
  yield* duplicates(source);
  yield* reportUnknown(
    source,
    unresolved.filter(({ kind }) => kind === 'role'),
    {
      code: 'unknown-role',
      home: ['who'],
      kinds: ['role'],
      problem: (name) => `${name} is not a role.`,
      advice: () => 'Add it under "who".',
      fixes: (name) => [{ title: `Declare the role ${name}`, edits: [addRole(source, name)] }],
    },
  );
  const hasKeyedAction = source.protocol.actions.some(({ keys }) => keys.length > 0);
  yield* reportUnknown(
    source,
    unresolved.filter(({ node, kind }) => node.$type === 'Term' && (kind !== 'key' || hasKeyedAction)),
    {
      code: 'unknown-name',
      home: ['do'],
      kinds: ['action', 'attribute', 'key'],
      problem: (name) => `No action binds ${name}.`,
      advice: () => 'Name an action here, or an attribute that an action has.',
    },
  );
  yield* reportUnknown(
    source,
    unresolved.filter(({ kind }) => kind === 'action'),
    {
      code: 'unknown-action',
      home: ['do'],
      kinds: ['action'],
      problem: (name) =>
        `${name} is ${symbols.declarationOf(name) ? 'an attribute, not an action' : 'not an action'}, so this conflict is ignored.`,
      advice: () => 'Name an action from "do".',
      fixes: (name, uses) => [{ title: `Remove the conflict with ${name}`, edits: [removeName(source, uses[0])] }],
    },
  );
}

function* duplicates(source: Source): Generator<Finding> {
  const { symbols } = source;
  for (const occurrence of symbols.occurrences) {
    const { name, kind, node, declares } = occurrence;
    const first = declares && symbols.declarationOf(name, kind);
    if (first && first !== occurrence) {
      const advice = kind === 'role' ? 'Remove one.' : 'Give each action a name of its own.';
      yield {
        code: 'duplicate-name',
        message: `The ${kind} ${name} is already declared on line ${lineOf(first.node)}. ${advice}`,
        span: occurrence,
        related: [{ message: `${name} is first declared here`, span: first }],
        fixes: () =>
          kind === 'role' ? [{ title: `Remove the second ${name}`, edits: [removeName(source, occurrence)] }] : [],
      };
    }
    if (kind === 'action' && node.$type === 'Term' && (node as ast.Term).key) {
      const fix = { title: 'Remove "key"', edits: [replace({ offset: occurrence.end, end: spanOf(node).end }, '')] };
      yield {
        code: 'duplicate-name',
        message: `${name} is an action, so it cannot also be a key. Use another name for the key.`,
        span: occurrence,
        fixes: () => [fix],
      };
    }
  }
  for (const { ranking } of source.declared.sayso) {
    for (const [name, [, second]] of groupBy(ranking, (role) => role.$refText)) {
      if (!second) continue;
      const span = spanOf(second);
      const fixes = (): Fix[] => [{ title: `Remove the second ${name}`, edits: [removeName(source, span)] }];
      yield {
        code: 'duplicate-name',
        message: `${name} stands twice in this ranking. A role has one rank.`,
        span,
        fixes,
      };
    }
  }
}
