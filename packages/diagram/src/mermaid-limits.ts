// Mermaid refuses a large diagram, and a diagram cannot raise these limits itself. Only the page that shows it can.
import { countOf } from '@langshaw/core';

const MAX_EDGES = 500;
const MAX_CHARACTERS = 50_000;
/** A line that links two nodes, as `protocolMermaid` writes it. */
const EDGE = /^ {2}(?:start\(\(start\)\)|[aj]_\w+) [-x]/gm;

/** A warning for the user, where Mermaid would refuse this text with its default settings. */
export function mermaidWarning(diagram: string): string | undefined {
  const edges = diagram.match(EDGE)?.length ?? 0;
  const excesses = [
    { size: edges, most: MAX_EDGES, noun: 'edge', setting: 'maxEdges' },
    { size: diagram.length, most: MAX_CHARACTERS, noun: 'character', setting: 'maxTextSize' },
  ].filter(({ size, most }) => size > most);
  const sentences = excesses.map(
    ({ size, most, noun, setting }) =>
      `This diagram has ${countOf(size, noun)}, and Mermaid refuses more than ${countOf(most, noun)} unless its setting ${setting} is raised.`,
  );
  return sentences.length > 0 ? sentences.join(' ') : undefined;
}
