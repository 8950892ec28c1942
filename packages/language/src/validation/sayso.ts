// Each attribute has exactly one ranking, and no action's name has any.
import { listOf, unique } from '@langshaw/core';
import { AstUtils } from 'langium';
import { addItem, removeNode, removeSayso, setRanking } from '../model/edits';
import type { Finding, Fix } from '../finding';
import * as ast from '../generated/ast';
import { lineOf } from '../model/declarations';
import type { Source } from '../model/source';
import type { Occurrence } from '../model/symbols';
import { lacksKey } from './keys';
import { unknownNameCheck } from './unknown';

export function* checkSaysoAttributes(line: ast.Sayso, source: Source): Iterable<Finding> {
  for (const attribute of line.attributes) {
    const occurrence = source.symbols.of(attribute);
    const { name, target } = occurrence;
    const first = source.symbols.saysoOver(name);
    if (target?.$type === 'Action') {
      yield {
        code: 'sayso-on-action',
        message: `${name} is an action, and only ${target.$container.role.$refText} performs it. Sayso is for attributes.`,
        span: occurrence,
        fixes: () => [{ title: `Remove the sayso over ${name}`, edits: [removeSayso(source, occurrence)] }],
      };
    } else if (first && first.node !== line) yield duplicateSayso(source, first, occurrence);
  }
}

export function checkAttributeHasSayso({ target }: ast.Term, source: Source): Finding[] {
  // Without a key, the one to be is still a plain attribute. That is one mistake, and missing-key tells it.
  return lacksKey(source) ? [] : missingSayso(source.symbols.of(target), source);
}

function duplicateSayso(source: Source, first: Occurrence, second: Occurrence): Finding {
  const rolesOf = ({ node }: Occurrence): string[] => (node as ast.Sayso).ranking.map((role) => role.$refText);
  const merged = (higher: Occurrence, lower: Occurrence): string =>
    unique([...rolesOf(higher), ...rolesOf(lower)]).join(' > ');
  const rankings = unique([merged(first, second), merged(second, first)]);
  const { name } = first;
  const merge = (ranking: string): Fix => ({
    title: `Merge into "${ranking}: ${name}"`,
    edits: [...setRanking(source, first, ranking), removeSayso(source, second)],
  });
  const problem = `Line ${lineOf(first.node)} already gives sayso over ${name}, so its roles are not ranked.`;
  return {
    code: 'duplicate-sayso',
    message: `${problem} Write one line: "${rankings[0]}: ${name}".`,
    span: second,
    related: [{ message: `The first sayso over ${name}`, span: first }],
    fixes: () => rankings.map(merge),
  };
}

const missingSayso = unknownNameCheck({
  code: 'missing-sayso',
  isUnknown: ({ kind, name, isPlainItem }, { symbols }) =>
    kind === 'attribute' && isPlainItem && !symbols.saysoOver(name),
  declaringSections: ['do', 'sayso', 'what'],
  kinds: ['action', 'attribute', 'key'],
  problem: (name, source) =>
    isRole(name, source)
      ? `${name} is a role, not an attribute.`
      : `No role has sayso over ${name}, so no action can bind it.`,
  advice(name, uses, source) {
    if (isRole(name, source)) return 'An action names no receiver: the compiler finds who must hear of it.';
    const lines = performersOf(uses).map((role) => `"${role}: ${name}"`);
    return `Add ${listOf(lines.slice(0, 2), 'or')} under "sayso".`;
  },
  fixes(name, uses, source) {
    if (isRole(name, source))
      return [{ title: `Remove ${name}`, edits: uses.map(({ node }) => removeNode(source, node)) }];
    const grant = (role: string): Fix => ({
      title: `Give ${role} sayso over ${name}`,
      edits: [addItem(source, 'sayso', `${role}: ${name}`)],
    });
    return performersOf(uses).slice(0, 3).map(grant);
  },
});

function isRole(name: string, { symbols }: Source): boolean {
  return symbols.declarationOf(name, 'role') !== undefined;
}

function performersOf(uses: Occurrence[]): string[] {
  return unique(uses.flatMap(({ node }) => AstUtils.getContainerOfType(node, ast.isPerformance)?.role.$refText ?? []));
}
