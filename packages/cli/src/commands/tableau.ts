// langshaw tableau
import {
  describeCounts,
  type Ending,
  type Event,
  MAX_DRAWN_NODES,
  printStep,
  type Reduction,
  verify,
  type WholeTree,
  wholeTree,
} from '@langshaw/core';
import { EXIT, type ExitStatus } from '../io/errors';
import { emit } from '../io/write';
import { extras } from '../load-extras';
import { readProtocol } from '../read-protocol';
import { type LimitFlags, limitsOf } from '../runner';

export interface TableauFlags extends LimitFlags {
  reduction: Reduction;
  format: 'text' | 'json' | 'svg' | 'dot';
  output?: string;
  bindings: number;
}

interface JsonNode {
  step: Event[];
  children: JsonNode[];
  ending?: Ending;
}

/** A tableau gives no verdict, so the status tells only whether the tree is whole. */
export async function tableau(file: string, flags: TableauFlags): Promise<ExitStatus> {
  const read = await readProtocol(file);
  if (typeof read === 'number') return read;
  const { protocol } = read.analysis;
  const { reduction, bindings } = flags;
  const limits = limitsOf(flags);
  const verification = reduction === 'paper' ? verify(protocol, limits) : undefined;
  const tree = wholeTree({ protocol, bindings, reduction, limits, verification, maxNodes: MAX_DRAWN_NODES });
  const printers = {
    text: () => asText(tree),
    json: () => asJson(file, tree),
    dot: () => extras().tableauDot(tree),
    svg: () => extras().runDot(extras().tableauDot(tree), 'svg'),
  };
  if (!emit(await printers[flags.format](), flags.output)) return EXIT.misuse;
  return tree.counts.exact ? EXIT.fine : EXIT.inconclusive;
}

function asText({ nodes, counts }: WholeTree): string {
  const lines = nodes.map(
    ({ depth, step, ending }) => `${'  '.repeat(depth)}${printStep(step) || 'start'}${ending ? ` (${ending})` : ''}`,
  );
  const cut = counts.exact ? [] : ['The tree is cut short.'];
  return [...lines, '', `${describeCounts(counts)}.`, ...cut, ...counts.missed, ''].join('\n');
}

function asJson(file: string, { nodes, counts }: WholeTree): string {
  /** For each depth, the last node that had it. */
  const ancestors: JsonNode[] = [];
  for (const { depth, step, ending } of nodes) {
    ancestors[depth] = { step, children: [], ending };
    if (depth > 0) ancestors[depth - 1].children.push(ancestors[depth]);
  }
  const { complete, unsafe, stuck, exact: isWhole, missed } = counts;
  const branches = complete + unsafe + stuck;
  return `${JSON.stringify({ file, nodes: nodes.length, branches, isWhole, missed, root: ancestors[0] })}\n`;
}
