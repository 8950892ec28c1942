// A protocol as a Mermaid flowchart. Mermaid does the layout, and each conflict has its kind as its label.
import { type Conflict, groupBy, type Overview } from '@langshaw/core';
import { ON_WHITE } from './palette';
import { forMermaid } from './text';

const LINKS: Record<Conflict['kind'], string> = {
  nono: 'x-.-x|nono|',
  unsafe: 'x==x|unsafe nono|',
  nogo: '-.-x|nogo|',
  dominance: '-.->|dominates|',
};

interface Declaration {
  scope: string[];
  text: string;
}

export function protocolMermaid({ name: title, actions, junctions, arrows, conflicts }: Overview): string {
  // Names are labels only, because Mermaid reserves words such as `end`.
  const ids = new Map([
    ...actions.map(({ name }, index) => [name, `a${index + 1}`] as const),
    ...junctions.map(({ id }, index) => [id, `j${index + 1}`] as const),
  ]);
  const declarations = [
    ...actions.map(({ name, role, scope, meetsWhat }) => {
      const label = quoted(`${role}: ${name}`);
      return { scope, text: `${ids.get(name)}${meetsWhat ? `[[${label}]]` : `(${label})`}` };
    }),
    ...junctions.map(({ id, kind, scope }) => ({ scope, text: `${ids.get(id)}{${kind}}` })),
  ];
  const links = [
    ...actions.filter(({ needs }) => needs.length === 0).map(({ name }) => `start((start)) --> ${ids.get(name)}`),
    ...arrows.map(({ from, to, attributes }) => {
      const label = attributes.length > 0 ? `|${quoted(attributes.join(', '))}|` : '';
      return `${ids.get(from)} -->${label} ${ids.get(to)}`;
    }),
  ];
  const reds = conflicts.flatMap(({ kind }, index) => (kind === 'unsafe' ? [links.length + index] : []));
  const lines = [
    `accTitle: ${forMermaid(title)}`,
    ...inScopes(declarations, 0, 's'),
    ...links,
    ...conflicts.map(({ kind, from, to }) => `${ids.get(from)} ${LINKS[kind]} ${ids.get(to)}`),
    ...(reds.length > 0 ? [`linkStyle ${reds.join(',')} stroke:${ON_WHITE.bad},color:${ON_WHITE.bad}`] : []),
  ];
  return `flowchart TD\n${lines.map((line) => `  ${line}\n`).join('')}`;
}

/** A subgraph for each key at this depth. `prefix` starts their ids. */
function inScopes(declarations: Declaration[], depth: number, prefix: string): string[] {
  return [...groupBy(declarations, ({ scope }) => scope.at(depth))].flatMap(([key, members], index) => {
    if (key === undefined) return members.map(({ text }) => text);
    const id = `${prefix}_${index + 1}`;
    const body = inScopes(members, depth + 1, id).map((line) => `  ${line}`);
    return [`subgraph ${id} [${quoted(`for each ${key}`)}]`, ...body, 'end'];
  });
}

function quoted(names: string): string {
  return `"${forMermaid(names)}"`;
}
