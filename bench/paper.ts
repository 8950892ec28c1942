// The table of results in the Langshaw paper, beside ours. The protocols are the samples of github.com/shcv/bspl.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DEFAULT_LIMITS, verify, wholeTree } from '@langshaw/core';
import { analyse } from '@langshaw/language';
import { verdictOf } from './engine';
import { heading, ms, row, warmTime } from './measure';

/** As the paper prints them. Its nodes, branches and times are for liveness alone, as the mean of ten runs. */
const PUBLISHED: [name: string, file: string, verdict: string, tableau: string, milliseconds: number][] = [
  ['Redelegation', 'redelegation', 'safe, live', '4 / 1', 3.5],
  ['Unsafe Purchase', 'unsafe-purchase', 'unsafe, live', '49.5 / 19.9', 901.5],
  ['PO-…-Ship', 'po-pay-cancel-ship', 'safe, live', '12.3 / 2.4', 92.6],
  ['Either-Offer', 'either-offer', 'safe, live', '3 / 1', 1.5],
  ['Refund', 'refund', 'safe, live', '12.2 / 4.6', 99],
  ['Purchase', 'purchase', 'safe, live', '28.2 / 8.1', 480.1],
  ['Unsafe', 'unsafe', 'unsafe, live', '5 / 3', 3.2],
  ['Block-Contra', 'block-contra', 'safe, live', '3 / 1', 0.8],
  ['Nonlive', 'nonlive', 'safe, not live', '1 / 1', 0.2],
  ['CompositeKey', 'composite-key', 'safe, live', '3 / 1', 2.5],
  ['RFQ-Quote', 'rfq-quote', 'safe, live', '6 / 2', 6.5],
  ['Rescind', 'rescind', 'safe, live', '7.5 / 2.5', 23.7],
  ['Block-Contra v2', 'block-contra-v2', 'safe, live', '17 / 8', 25.8],
];
const REDUCTIONS = ['none', 'paper', 'exact'] as const;

export function paper(folder: string): void {
  const theirs = ['verdict', 'tableau', 'time'].map((column) => `paper: ${column}`);
  const ours = ['verdict', ...REDUCTIONS, 'time'].map((column) => `ours: ${column}`);
  heading("The paper's protocols", 'protocol', ...theirs, ...ours);
  for (const [name, file, verdict, tableau, milliseconds] of PUBLISHED)
    row(name, verdict, tableau, `${milliseconds} ms`, ...ourResult(join(folder, `${file}.lsh`)));
}

function ourResult(path: string): string[] {
  if (!existsSync(path)) return ['no file'];
  const { protocol, verifiable } = analyse(readFileSync(path, 'utf8'));
  if (!verifiable) return ['has errors'];
  const sizes = REDUCTIONS.map((reduction) => {
    const { counts } = wholeTree({ protocol, bindings: 1, reduction, limits: DEFAULT_LIMITS, maxNodes: Infinity });
    return `${counts.nodes} / ${counts.complete + counts.unsafe + counts.stuck}`;
  });
  return [verdictOf(verify(protocol)), ...sizes, ms(warmTime(() => verify(protocol)))];
}
