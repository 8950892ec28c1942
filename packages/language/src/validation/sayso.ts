// Each attribute has exactly one ranking, and no action's name has any.
import { listOf, unique } from '@langshaw/core';
import { AstUtils } from 'langium';
import type { Source } from '../analysis';
import { addItem, removeName, setRanking } from '../editing/edits';
import type { Finding, Fix } from '../finding';
import * as ast from '../generated/ast';
import { lineOf, plainTermsOf } from '../model/declarations';
import type { Occurrence } from '../model/symbols';
import { unmarkedKey } from './keys';
import { reportUnknown } from './unknown';

export function* checkSayso(source: Source): Generator<Finding> {
  const granted = new Map<string, Occurrence>();
  for (const occurrence of source.symbols.occurrences) {
    const { name, kind, section, node, target } = occurrence;
    if (section !== 'sayso' || kind === 'role') continue;
    const first = granted.get(name);
    if (target?.$type === 'Action') {
      const message = `${name} is an action, and only ${target.$container.role.$refText} performs it. Sayso is for attributes.`;
      yield {
        code: 'sayso-on-action',
        message,
        span: occurrence,
        fixes: () => [{ title: `Remove the sayso over ${name}`, edits: [removeName(source, occurrence)] }],
      };
    } else if (!first) granted.set(name, occurrence);
    else if (first.node !== node) yield duplicateSayso(source, first, occurrence);
  }
  // Without a key, the one to be is still a plain attribute. That is one mistake, and missing-key tells it.
  if (source.protocol.keys.length > 0 && !unmarkedKey(source)) yield* missingSayso(source, granted);
}

function duplicateSayso(source: Source, first: Occurrence, second: Occurrence): Finding {
  const roles = ({ node }: Occurrence): string[] => (node as ast.Sayso).ranking.map((role) => role.$refText);
  const rankings = unique(
    [
      [first, second],
      [second, first],
    ].map((order) => unique(order.flatMap(roles)).join(' > ')),
  );
  const merge = (ranking: string): Fix => ({
    title: `Merge into "${ranking}: ${first.name}"`,
    edits: [...setRanking(source, first, ranking), removeName(source, second)],
  });
  return {
    code: 'duplicate-sayso',
    message: `Line ${lineOf(first.node)} already gives sayso over ${first.name}, so its roles are not ranked. Write one line: "${rankings[0]}: ${first.name}".`,
    span: second,
    related: [{ message: `The first sayso over ${first.name}`, span: first }],
    fixes: () => rankings.map(merge),
  };
}

function missingSayso(source: Source, granted: Map<string, Occurrence>): Iterable<Finding> {
  const plain = new Set<unknown>(source.declared.actions.flatMap(plainTermsOf));
  const uses = source.symbols.occurrences.filter(
    ({ kind, name, node }) => kind === 'attribute' && plain.has(node) && !granted.has(name),
  );
  const performers = (occurrences: Occurrence[]): string[] =>
    unique(
      occurrences.flatMap(({ node }) => AstUtils.getContainerOfType(node, ast.isPerformance)?.role.$refText ?? []),
    );
  return reportUnknown(source, uses, {
    code: 'missing-sayso',
    home: ['do', 'sayso', 'what'],
    kinds: ['action', 'attribute', 'key'],
    problem: (name) => `No role has sayso over ${name}, so no action can bind it.`,
    advice: (name, found) =>
      `Add ${listOf(
        performers(found)
          .slice(0, 2)
          .map((role) => `"${role}: ${name}"`),
        'or',
      )} under "sayso".`,
    fixes: (name, found) =>
      performers(found)
        .slice(0, 3)
        .map((role) => ({
          title: `Give ${role} sayso over ${name}`,
          edits: [addItem(source, 'sayso', `${role}: ${name}`)],
        })),
  });
}
