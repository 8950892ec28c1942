// A whole tableau in the DOT language, for Graphviz to draw. As in the paper, a node shows the step that leads to it.
import { describeCounts, type Ending, printEvent, type WholeTree } from '@langshaw/core';
import { ON_WHITE } from './palette';

const ENDING_COLOURS: Record<Ending, string> = {
  complete: ON_WHITE.good,
  unsafe: ON_WHITE.bad,
  stuck: ON_WHITE.caution,
};

export function tableauDot({ name, nodes, counts }: WholeTree): string {
  const caption = [name, describeCounts(counts), ...counts.missed];
  /** For each depth, the last node that had it. */
  const ancestors: number[] = [];
  const statements = nodes.flatMap(({ depth, step, ending }, index) => {
    ancestors[depth] = index;
    const lines = [...(depth === 0 ? ['start'] : step.map(printEvent)), ...(ending ? [`(${ending})`] : [])];
    const colours = ending ? `, color="${ENDING_COLOURS[ending]}", fontcolor="${ENDING_COLOURS[ending]}"` : '';
    const node = `n${index} [label=${quoted(lines)}${colours}];`;
    return depth === 0 ? [node] : [node, `n${ancestors[depth - 1]} -> n${index};`];
  });
  const defaults = [
    `graph [label=${quoted(caption)}, labelloc=t, ordering=out, fontname=Helvetica, nodesep=0.15, ranksep=0.3];`,
    'node [shape=box, style=rounded, fontname=Helvetica, fontsize=11, height=0.3];',
    `edge [arrowsize=0.6, color="${ON_WHITE.faint}"];`,
  ];
  return `digraph tableau {\n${[...defaults, ...statements].map((statement) => `  ${statement}\n`).join('')}}\n`;
}

/** A label of several lines. Graphviz would read a backslash as an escape, and "&…;" as an entity. */
function quoted(lines: string[]): string {
  const escaped = lines.map((line) => line.replace(/["\\]/g, '\\$&').replaceAll('&', '&amp;'));
  return `"${escaped.join('\\n').replace(/[\p{Cc}\uFFFE\uFFFF]/gu, ' ')}"`;
}
