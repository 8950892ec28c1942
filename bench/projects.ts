// Generated projects whose agents run as processes on 127.0.0.1.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join, resolve } from 'node:path';
import { heading, percentile, row } from './measure';

export const PYTHON = ['1.0.0', '1.1.0']
  .map((release) => resolve(`tools/python/bspl-${release}/bin/python`))
  .find(existsSync);
export const [PLAIN, MEASURE, BUYERS] = ['plain.py', 'measure.py', 'buyers.py'].map((name) =>
  resolve('bench', 'agents', name),
);
export const NATS_SERVER = [...(process.env.PATH ?? '').split(delimiter), '/usr/sbin', resolve('tools/nats/usr/sbin')]
  .map((folder) => join(folder, 'nats-server'))
  .find(existsSync);
export const ENACTMENTS = 5000;
export const ROUNDS = 5;

export const [SHOP, BASKET] = ['shop', 'basket'].map((name) =>
  readFileSync(`test/agents/fixtures/${name}.lsh`, 'utf8'),
);

export class Project {
  readonly folder = mkdtempSync(join(tmpdir(), 'langshaw-bench-'));

  /** Its Buyer never cancels, and its Seller never declines. */
  constructor(protocol: string) {
    const source = join(this.folder, 'source.lsh');
    writeFileSync(source, protocol);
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

export async function withProjects(
  protocols: string[],
  work: (...projects: Project[]) => Promise<void>,
): Promise<void> {
  if (!PYTHON) return console.log('\nThe agents need Python: run "npm run lint:python" once.');
  const projects = protocols.map((protocol) => new Project(protocol));
  try {
    await work(...projects);
  } finally {
    for (const { folder } of projects) rmSync(folder, { recursive: true });
  }
}

/** Each contender returns its seconds. They take turns, and the first is the yardstick. */
export async function compare(title: string, contenders: Record<string, () => Promise<string>>): Promise<void> {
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
