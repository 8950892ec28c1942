// The generated agents, as processes on 127.0.0.1, beside agents that are written by hand on the plain adapter.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join, resolve } from 'node:path';
import { heading, ms, percentile, row } from './measure';

const PYTHON = ['1.0.0', '1.1.0'].map((release) => resolve(`tools/python/bspl-${release}/bin/python`)).find(existsSync);
const [PLAIN, MEASURE, BUYERS] = ['plain.py', 'measure.py', 'buyers.py'].map((name) =>
  resolve('bench', 'agents', name),
);
const NATS_SERVER = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin', resolve('tools/nats/usr/sbin')]
  .map((folder) => join(folder, 'nats-server'))
  .find(existsSync);
const ENACTMENTS = 5000;
const MANY_BUYERS = 200;
const MANY_ENACTMENTS = 100_000;
const ROUNDS = 5;

class Project {
  readonly folder = mkdtempSync(join(tmpdir(), 'langshaw-bench-'));

  /** Its Buyer never cancels, and its Seller never declines. */
  constructor(protocol: string) {
    const source = resolve('test', 'agents', 'fixtures', `${protocol}.lsh`);
    execFileSync(process.execPath, ['dist/cli.js', 'agents', source, '--out-dir', this.folder], { stdio: 'ignore' });
    for (const path of ['buyer.py', 'seller.py'].map((name) => join(this.folder, 'roles', name)))
      writeFileSync(path, readFileSync(path, 'utf8').replace(/return actions\.(Cancel|Decline).*/, 'return None'));
  }

  /** Runs a Python program to its end. Returns its last line of output. */
  run(...args: (string | number)[]): string {
    const output = execFileSync(PYTHON ?? '', args.map(String), { cwd: this.folder, encoding: 'utf8', stdio: 'pipe' });
    return output.trim().split('\n').at(-1) ?? '';
  }

  /** Starts a program, waits for its first output, and stops it after the work. */
  async beside<T>([program, ...args]: string[], work: () => T | Promise<T>): Promise<T> {
    const child = spawn(program, args, { cwd: this.folder });
    await Promise.race([once(child.stdout, 'data'), once(child.stderr, 'data')]);
    try {
      return await work();
    } finally {
      child.kill();
      await once(child, 'exit');
    }
  }

  /** On a new server, with new stores. */
  withNats<T>(work: () => Promise<T>): Promise<T> {
    for (const name of ['state', 'nats-config']) rmSync(join(this.folder, name), { recursive: true, force: true });
    this.run('nats_setup.py', '--port', 24_222);
    return this.beside([NATS_SERVER ?? '', '-c', 'nats-config/server.conf'], work);
  }

  withSeller<T>(work: () => T, ...flags: string[]): Promise<T> {
    return this.beside([PYTHON ?? '', MEASURE, 'serve', ...flags], work);
  }
}

export function agents(): Promise<void> {
  return withProjects(['shop', 'basket'], async (shop, basket) => {
    await speed(shop);
    await lines(basket);
    await memoryAndRestart(shop);
    operating(shop);
    await growthWithPruning(shop);
  });
}

export async function parties(): Promise<void> {
  if (NATS_SERVER) await withProjects(['shop'], manyBuyers);
  else console.log('\nThe parties need nats-server.');
}

async function withProjects(protocols: string[], work: (...projects: Project[]) => Promise<void>): Promise<void> {
  if (!PYTHON) return console.log('\nThe agents need Python: run "npm run lint:python" once.');
  const projects = protocols.map((protocol) => new Project(protocol));
  try {
    await work(...projects);
  } finally {
    for (const { folder } of projects) rmSync(folder, { recursive: true });
  }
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

/** Each contender returns its seconds. They take turns, and the first is the yardstick. */
async function compare(title: string, contenders: Record<string, () => Promise<string>>): Promise<void> {
  const rates = Object.keys(contenders).map((): number[] => []);
  for (let round = 0; round < ROUNDS; round++) {
    for (const [index, contender] of Object.values(contenders).entries())
      rates[index].push(ENACTMENTS / Number(await contender()));
  }
  const medians = rates.map((own) => percentile(own, 0.5));
  heading(title, 'agents', 'enactments a second', 'ratio');
  for (const [index, name] of Object.keys(contenders).entries())
    row(name, Math.round(medians[index]), (medians[index] / medians[0]).toFixed(2));
}

async function lines(basket: Project): Promise<void> {
  heading('Agents: one large enactment', 'lines', 'time');
  await basket.withSeller(() => {
    for (const count of [100, 1000]) {
      const times = Array.from({ length: 5 }, () => Number(basket.run(MEASURE, 'basket', count)));
      row(count, ms(1000 * percentile(times, 0.5)));
    }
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
