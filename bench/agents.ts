// The generated agents, as processes on 127.0.0.1, beside agents that are written by hand on the plain adapter.
import { rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { heading, ms, percentile, row } from './measure';
import {
  BUYERS,
  compare,
  ENACTMENTS,
  MEASURE,
  NATS_SERVER,
  PLAIN,
  type Project,
  PYTHON,
  ROUNDS,
  SHOP,
  withProjects,
} from './projects';

const MANY_BUYERS = 200;
const MANY_ENACTMENTS = 100_000;

export function agents(): Promise<void> {
  return withProjects([SHOP], async (shop) => {
    await speed(shop);
    await memoryAndRestart(shop);
    operating(shop);
    await growthWithPruning(shop);
  });
}

export async function parties(): Promise<void> {
  if (NATS_SERVER) await withProjects([SHOP], manyBuyers);
  else console.log('\nThe parties need nats-server.');
}

async function speed(shop: Project): Promise<void> {
  const ours = (...flags: string[]): Promise<string> =>
    shop.withSeller(() => shop.run(MEASURE, 'speed', ENACTMENTS, ...flags), ...flags);
  const contenders: Record<string, () => Promise<string>> = {
    'by hand, with no store': () =>
      shop.beside([PYTHON ?? '', PLAIN, 'Seller'], () => shop.run(PLAIN, 'Buyer', ENACTMENTS)),
    'generated, on UDP': ours,
  };
  if (NATS_SERVER) contenders['generated, on NATS'] = () => shop.withNats(() => ours('--nats'));
  else console.log('\nNATS is left out, because nats-server is not on the path.');
  await compare('Agents: speed', contenders);
}

async function manyBuyers(market: Project): Promise<void> {
  const buyers = ['absent', ...Array.from({ length: MANY_BUYERS }, (_, number) => `buyer${number}`)];
  const addresses = Object.fromEntries(buyers.map((party) => [party, { role: 'Buyer' }]));
  writeFileSync(join(market.folder, 'addresses.json'), JSON.stringify(addresses));
  const serving = (count: number, stranded: number) => (): Promise<string> =>
    market.withNats(() => market.withSeller(() => market.run(BUYERS, count, ENACTMENTS, stranded), '--nats'));
  await compare('Agents: one Seller on NATS', {
    'one Buyer': serving(1, 0),
    [`${MANY_BUYERS} Buyers`]: serving(MANY_BUYERS, 0),
    'those, and one that is down with 1,000 orders open': serving(MANY_BUYERS, 1000),
  });
}

async function memoryAndRestart(shop: Project): Promise<void> {
  rmSync(join(shop.folder, 'state'), { recursive: true });
  const restarts: (string | number)[][] = [];
  const restart = (ended: number): void => {
    const { open, serving, resumed } = JSON.parse(shop.run(MEASURE, 'restart')) as Record<string, number>;
    restarts.push([ended, open, ms(1000 * serving), ms(1000 * resumed)]);
  };
  restart(0);
  const sizes = await shop.withSeller(() => JSON.parse(shop.run(MEASURE, 'memory', MANY_ENACTMENTS)) as number[]);
  heading('Agents: memory', 'enactments', 'peak resident size');
  for (const [index, kilobytes] of sizes.entries())
    row(((index + 1) * MANY_ENACTMENTS) / sizes.length, `${(kilobytes / 1024).toFixed(1)} MB`);
  restart(MANY_ENACTMENTS);
  for (const more of [999, 8999]) {
    shop.run(MEASURE, 'leave_open', more);
    restart(MANY_ENACTMENTS);
  }
  heading(
    'Agents: a restart',
    'ended enactments',
    'open enactments',
    'listed, and a new one stored',
    'each open action offered',
  );
  for (const cells of restarts) row(...cells);
}

/** On the store that `memoryAndRestart` has left. The time of --open is that of a whole process. */
function operating(shop: Project): void {
  const timeOf = (...flags: string[]): number => {
    const start = performance.now();
    shop.run('run.py', 'Buyer', ...flags);
    return performance.now() - start;
  };
  const size = (): number => statSync(join(shop.folder, 'state', 'buyer.sqlite3')).size;
  const megabytes = (): string => `${(size() / 1e6).toFixed(1)} MB`;
  heading('Agents: operating', 'command', 'time', 'size of the store afterwards');
  const times = Array.from({ length: ROUNDS }, () => timeOf('--open'));
  row('--open', ms(percentile(times, 0.5)), megabytes());
  const { seconds, pause } = JSON.parse(shop.run(MEASURE, 'prune')) as Record<string, number>;
  row(`pruning, with pauses of at most ${ms(1000 * pause)}`, ms(1000 * seconds), megabytes());
}

async function growthWithPruning(shop: Project): Promise<void> {
  rmSync(join(shop.folder, 'state'), { recursive: true });
  const sizes: number[] = [];
  for (let round = 0; round < 2; round++) {
    await shop.withSeller(() => shop.run(MEASURE, 'speed', 2 * ENACTMENTS));
    shop.run('run.py', 'Buyer', '--prune', '0s', '--with-optional');
    sizes.push(statSync(join(shop.folder, 'state', 'buyer.sqlite3')).size);
  }
  heading('Agents: growth with pruning', 'further ended enactments', 'bytes for each');
  row(2 * ENACTMENTS, ((sizes[1] - sizes[0]) / (2 * ENACTMENTS)).toFixed(1));
}
