// `langshaw audit` on large logs, as a whole process.
import { spawnSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { appendFileSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { DEFAULT_LIMITS, runStages } from '@langshaw/core';
import { analyse, jobOf } from '@langshaw/language';
import { versionFrom } from '../packages/contract/src/wire';
import { heading, ms, percentile, row, timeOf } from './measure';

const PROTOCOL = `Orders
who Buyer, Seller
what Order key, Line key, Pack or Drop
do
  Buyer: Open(Order, address)
  Buyer: Add(Order, Line, Open, item)
  Seller: Pack(Order, Line, item, box)
  Seller: Drop(Order, Line, item)
sayso
  Buyer: address, item
  Seller: box
nono
  Pack Drop
`;

/** Loaded into the command, to print its peak memory in kilobytes. */
const PROBE = `process.on('exit', () => require('fs').writeSync(3, String(process.resourceUsage().maxRSS)));`;

const TYPES = '#@ type address, item: text\n#@ type box: integer\n';
const BUYERS = 200;
const START = Date.UTC(2026, 0);

interface Case {
  lines: number;
  fewest: number;
  most: number;
  /** Each line has its version, its parties and its time. */
  hasAllFields?: boolean;
  isPacked?: boolean;
  isTyped?: boolean;
}

const SMALL_ORDERS = { lines: 1_000_000, fewest: 1, most: 3 };
const CASES: Case[] = [
  { ...SMALL_ORDERS, lines: 100_000 },
  SMALL_ORDERS,
  { ...SMALL_ORDERS, isPacked: true },
  { ...SMALL_ORDERS, hasAllFields: true },
  { ...SMALL_ORDERS, hasAllFields: true, isPacked: true },
  { ...SMALL_ORDERS, hasAllFields: true, isTyped: true },
  { lines: 1_000_000, fewest: 900, most: 1100 },
];

export function audits(): void {
  heading('Audits', 'lines', 'bindings of the inner key in an enactment', 'log', 'time', 'peak memory');
  const folder = mkdtempSync(join(tmpdir(), 'langshaw-'));
  const [source, log, probe] = ['orders.lsh', 'orders.jsonl', 'probe.cjs'].map((name) => join(folder, name));
  writeFileSync(probe, PROBE);
  for (const one of CASES) {
    const { lines, fewest, most, hasAllFields, isPacked, isTyped } = one;
    writeFileSync(source, textOf(one));
    writeLog(log, one);
    let kilobytes = 0;
    const audit = (): void => {
      const args = ['--require', probe, join('dist', 'cli.js'), 'audit', source, log, '--json'];
      const { status, output } = spawnSync(process.execPath, args, { stdio: ['ignore', 'ignore', 'inherit', 'pipe'] });
      if (status !== 0) throw new Error(`The audit ended with ${status}.`);
      kilobytes = Math.max(kilobytes, Number(output[3]));
    };
    const time = percentile([audit, audit, audit].map(timeOf), 0.5);
    const kind = `${hasAllFields ? 'full' : 'short'}${isPacked ? ', gzip' : ''}${isTyped ? ', typed' : ''}`;
    row(lines.toLocaleString('en'), `${fewest} to ${most}`, kind, ms(time), `${Math.round(kilobytes / 1024)} MB`);
  }
  rmSync(folder, { recursive: true });
}

function textOf({ isTyped }: Case): string {
  return isTyped ? PROTOCOL + TYPES : PROTOCOL;
}

/** One role performs each action, and the other hears of it. No two large enactments have the same shape. */
function writeLog(file: string, one: Case): void {
  const { lines: total, fewest, most, hasAllFields, isPacked } = one;
  const analysis = analyse(textOf(one));
  const version = versionFrom(
    analysis.protocol,
    runStages(jobOf(analysis, { limits: DEFAULT_LIMITS, wantsBspl: true })),
  );
  writeFileSync(file, '');
  let batch: string[] = [];
  for (let order = 0, written = 0; written < total; order++) {
    const add = (role: string, action: string, keys: object, values: object): void => {
      const other = role === 'Buyer' ? 'Seller' : 'Buyer';
      const parties = { Buyer: `buyer${order % BUYERS}`, Seller: 'Seller' };
      const time = new Date(START + 1000 * written).toISOString().replace('Z', '000+00:00');
      const more = hasAllFields ? { version, parties, time } : {};
      batch.push(JSON.stringify({ role, event: 'performs', action, keys, values, ...more }));
      batch.push(JSON.stringify({ role: other, event: 'hears', action, keys, values, ...more }));
      written += 2;
    };
    const Order = randomUUID();
    add('Buyer', 'Open', { Order }, { address: `${order} High Street` });
    for (let line = 0; line < fewest + (order % (most - fewest + 1)); line++) {
      const [keys, item] = [{ Order, Line: randomUUID() }, `item ${(order + line) % 997}`];
      add('Buyer', 'Add', keys, { item });
      if ((order + line) % 7 === 0) add('Seller', 'Drop', keys, { item });
      else add('Seller', 'Pack', keys, { item, box: line });
    }
    if (batch.length < 10_000 && written < total) continue;
    const text = `${batch.join('\n')}\n`;
    appendFileSync(file, isPacked ? gzipSync(text) : text);
    batch = [];
  }
}
