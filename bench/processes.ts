// The built server and command line, as other processes.
import { spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import type { CodeAction, Hover } from 'vscode-languageserver-protocol';
import { haggle } from '../test/support/families';
import { Client } from '../test/support/lsp-client';
import { heading, ms, percentile, row, timeOf } from './measure';

const URI = 'untitled:bench';
const TYPING_GAP_MS = 40;
/** How long a person takes from seeing a squiggle to putting the cursor on it. */
const REACHING_MS = 750;
const ON_AN_ACTION = { line: 21, character: 12 };

export async function latency(): Promise<void> {
  heading('Over LSP, on 51 actions', 'from an edit to', 'median', '95th percentile');
  const client = await Client.start();
  const times: Record<string, number[]> = {
    'static diagnostics': [],
    'the verdict': [],
    'the repairs, from their request': [],
    'a hover, from its request': [],
  };
  for (let edit = 0; edit <= 200; edit++) {
    const start = performance.now();
    client.write(URI, haggle(51, edit % 2 === 1));
    const read = await client.result(URI, () => true).then(() => performance.now() - start);
    const { violations } = await client.result(URI);
    // The first text opens the document, and is no edit.
    if (edit > 0) [read, performance.now() - start].forEach((time, index) => Object.values(times)[index].push(time));
    if (edit % 10 === 1) {
      await setTimeout(REACHING_MS);
      const asked = performance.now();
      const repairs = await client.request<CodeAction[]>('textDocument/codeAction', URI, {
        range: violations[0].range,
        context: { diagnostics: [] },
      });
      if (repairs.length === 0) throw new Error('No repair was found.');
      Object.values(times)[2].push(performance.now() - asked);
    }
    const pointed = performance.now();
    const hover = await client.request<Hover | null>('textDocument/hover', URI, { position: ON_AN_ACTION });
    if (!JSON.stringify(hover).includes('Enabled by')) throw new Error('The hover shows no relation.');
    if (edit > 0) Object.values(times)[3].push(performance.now() - pointed);
    await setTimeout(TYPING_GAP_MS);
  }
  for (const [name, values] of Object.entries(times))
    row(name, ms(percentile(values, 0.5)), ms(percentile(values, 0.95)));
  await client.stop();
}

export async function requirementLatency(): Promise<void> {
  heading('Over LSP, on 51 actions with requirements', 'from an edit to', 'median', '95th percentile');
  const requirements = [3, 6, 9, 12, 15].flatMap((i) => [
    `possible Demand${i} and Grant${i + 1}`,
    `never Demand${i} and Grant${i}`,
    `always Demand${i} or Grant${i}`,
    `Note${i + 1} only after Note${i - 2}`,
  ]);
  const lines = [...requirements, 'Clerk sees term9'].map((line) => `#@ ${line}\n`).join('');
  // Each stage is reached when this many checks hold.
  const stages = [
    { name: 'safety and liveness', checks: 2, times: [] as number[] },
    { name: '20 requirements about enactments', checks: 22, times: [] as number[] },
    { name: 'a `sees`, which needs the compiler', checks: 23, times: [] as number[] },
  ];
  const client = await Client.start();
  for (let edit = 0; edit <= 200; edit++) {
    // Each edit changes the protocol, so that no earlier result can be used again.
    const text = haggle(51).replace('Note17(', `Note17(Note${(edit % 16) + 1}, `) + lines;
    const start = performance.now();
    client.write(URI, text);
    for (const { checks, times } of stages) {
      await client.result(URI, (report) => report.checks.filter(({ verdict }) => verdict === 'holds').length >= checks);
      if (edit > 0) times.push(performance.now() - start);
    }
    await setTimeout(TYPING_GAP_MS);
  }
  for (const { name, times } of stages) row(name, ms(percentile(times, 0.5)), ms(percentile(times, 0.95)));
  await client.stop();
}

export async function serverMemory(): Promise<void> {
  heading('The server after a full collection, on 51 actions', 'edits', 'heap', 'resident');
  const client = await Client.start({
    nodeFlags: ['--expose-gc', '--require', join(process.cwd(), 'bench', 'memory-probe.cjs')],
  });
  for (let edit = 1; edit <= 5000; edit++) {
    client.write(
      URI,
      haggle(51, edit % 2 === 1)
        .replaceAll('Note1(', `Note1(term1 or term${(edit % 17) + 1}, `)
        .replace('Haggle', `Haggle ${edit}`),
    );
    await client.result(URI);
    client.results.length = 0;
    if (edit % 1000 !== 0 || !client.process.stderr) continue;
    client.process.kill('SIGUSR2');
    const [chunk] = (await once(client.process.stderr, 'data')) as [Buffer];
    const { heapUsed, rss } = JSON.parse(chunk.toString()) as NodeJS.MemoryUsage;
    row(edit, `${(heapUsed / 2 ** 20).toFixed(1)} MB`, `${Math.round(rss / 2 ** 20)} MB`);
  }
  await client.stop();
}

export function coldStart(): void {
  heading('Cold start', 'Node', '`node -e 0`', '`langshaw check` of an example', 'ratio');
  for (const node of [process.execPath, join('node_modules', 'node', 'bin', 'node')]) coldStartOn(node);
}

function coldStartOn(node: string): void {
  // Extra certificates slow every start of Node, which would flatter the ratio.
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };
  const commands = [
    ['-e', '0'],
    [join('dist', 'cli.js'), 'check', join('examples', 'grid-balancing.lsh')],
  ];
  const rounds = Array.from({ length: 30 }, () => commands.map((args) => timeOf(() => spawnSync(node, args, { env }))));
  const [bare, check] = [0, 1].map((index) =>
    percentile(
      rounds.map((round) => round[index]),
      0.5,
    ),
  );
  row(
    spawnSync(node, ['--version'], { encoding: 'utf8' }).stdout.trim(),
    ms(bare),
    ms(check),
    (check / bare).toFixed(1),
  );
}
