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
  const ids = new Map([
    ...actions.map(({ name }) => [name, idOf('a', name)] as const),
    ...junctions.map(({ id }) => [id, idOf('j', id.replace(/^\(([^()]*)\)$/, '$1'))] as const),
  ]);
  const declarations = [
    ...actions.map(({ name, role, scope, one, meetsWhat, isOptional }) => {
      const label = quoted(`${role}: ${name}${one ? `, one ${one}` : ''}${isOptional ? ', optional' : ''}`);
      return { scope, text: `${ids.get(name)}${meetsWhat ? `[[${label}]]` : `(${label})`}` };
    }),
    ...junctions.map(({ id, kind, scope }) => ({ scope, text: `${ids.get(id)}{${kind}}` })),
  ];
  const links = [
    ...actions.filter(({ needs }) => needs.length === 0).map(({ name }) => `start((start)) --> ${ids.get(name)}`),
    ...arrows.map(({ from, to, attributes, isInVain }) => {
      const label = attributes.length > 0 ? `|${quoted(attributes.join(', '))}|` : '';
      return `${ids.get(from)} ${isInVain ? '-.->' : '-->'}${label} ${ids.get(to)}`;
    }),
  ];
  const reds = conflicts.flatMap(({ kind }, index) => (kind === 'unsafe' ? [links.length + index] : []));
  const lines = [
    `accTitle: ${forMermaid(title)}`,
    ...inScopes(declarations, []),
    ...links,
    ...conflicts.map(({ kind, from, to }) => `${ids.get(from)} ${LINKS[kind]} ${ids.get(to)}`),
    ...(reds.length > 0 ? [`linkStyle ${reds.join(',')} stroke:${ON_WHITE.bad},color:${ON_WHITE.bad}`] : []),
  ];
  return `flowchart TD\n${lines.map((line) => `  ${line}\n`).join('')}`;
}

/**
 * An id that is made from a name, so that an edit changes only the lines that it is about. The prefix keeps it from
 * being one of Mermaid's words, such as `end`. A space becomes "__", and any other sign its code between two "_".
 */
function idOf(prefix: string, name: string): string {
  const spell = (sign: string): string => (sign === ' ' ? '__' : `_${sign.codePointAt(0)?.toString(16)}_`);
  return `${prefix}_${name.replace(/[^A-Za-z0-9]/gu, spell)}`;
}

/** A subgraph for each key inside these. */
function inScopes(declarations: Declaration[], outer: string[]): string[] {
  return [...groupBy(declarations, ({ scope }) => scope.at(outer.length))].flatMap(([key, members]) => {
    if (key === undefined) return members.map(({ text }) => text);
    const id = idOf('k', [...outer, key].join(' '));
    const body = inScopes(members, [...outer, key]).map((line) => `  ${line}`);
    return [`subgraph ${id} [${quoted(`for each ${key}`)}]`, ...body, 'end'];
  });
}

function quoted(names: string): string {
  return `"${forMermaid(names)}"`;
}
