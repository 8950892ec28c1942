// The table of results in the Langshaw paper, beside ours. The protocols are the samples of github.com/shcv/bspl.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { verify } from '@langshaw/core';
import { analyse } from '@langshaw/language';
import { verdictOf } from './engine';
import { heading, ms, row, warmTime } from './measure';

/** As the paper prints them. Its nodes and times are for liveness alone, as the mean of ten runs. */
const PUBLISHED: [name: string, file: string, verdict: string, nodes: number, milliseconds: number][] = [
  ['Redelegation', 'redelegation', 'safe, live', 4, 3.5],
  ['Unsafe Purchase', 'unsafe-purchase', 'unsafe, live', 49.5, 901.5],
  ['PO-…-Ship', 'po-pay-cancel-ship', 'safe, live', 12.3, 92.6],
  ['Either-Offer', 'either-offer', 'safe, live', 3, 1.5],
  ['Refund', 'refund', 'safe, live', 12.2, 99],
  ['Purchase', 'purchase', 'safe, live', 28.2, 480.1],
  ['Unsafe', 'unsafe', 'unsafe, live', 5, 3.2],
  ['Block-Contra', 'block-contra', 'safe, live', 3, 0.8],
  ['Nonlive', 'nonlive', 'safe, not live', 1, 0.2],
  ['CompositeKey', 'composite-key', 'safe, live', 3, 2.5],
  ['RFQ-Quote', 'rfq-quote', 'safe, live', 6, 6.5],
  ['Rescind', 'rescind', 'safe, live', 7.5, 23.7],
  ['Block-Contra v2', 'block-contra-v2', 'safe, live', 17, 25.8],
];

export function paper(folder: string): void {
  const columns = ['verdict', 'nodes', 'time'];
  heading(
    "The paper's protocols",
    'protocol',
    ...columns.map((column) => `paper: ${column}`),
    ...columns.map((column) => `ours: ${column}`),
  );
  for (const [name, file, verdict, nodes, milliseconds] of PUBLISHED)
    row(name, verdict, nodes, `${milliseconds} ms`, ...ourResult(join(folder, `${file}.lsh`)));
}

function ourResult(path: string): (string | number)[] {
  if (!existsSync(path)) return ['no file', '', ''];
  const { protocol, verifiable } = analyse(readFileSync(path, 'utf8'));
  if (!verifiable) return ['has errors', '', ''];
  const result = verify(protocol);
  return [verdictOf(result), result.stats.nodes, ms(warmTime(() => verify(protocol)))];
}
