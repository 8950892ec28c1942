// What types, `each` and HTTP cost in the agents, each beside the same work without it.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { heading, ms, percentile, row } from './measure';
import { BASKET, compare, ENACTMENTS, MEASURE, type Project, PYTHON, SHOP, withProjects } from './projects';

const LINES = 1000;
const ROUNDS_OF_LINES = 9;
const HTTP_PORT = 24_280;
const OPEN_ENACTMENTS = 10_000;

const TYPED_SHOP = `${SHOP}#@ type item: { name: text, price: decimal, due: date, sizes: [integer] }\n#@ type answer: text\n`;
/** Both end with an action of the Seller's. Without `each`, it need not wait for the lines. */
const [PLAIN_ORDER, GATHERED_ORDER] = ['Close', 'Close, each Pack'].map(
  (wait) => `${BASKET}what Ship\ndo Buyer: Close(ID, Add) Seller: Ship(ID, ${wait})\nnogo Close -/> Add\n`,
);

export function features(): Promise<void> {
  return withProjects([SHOP, TYPED_SHOP, PLAIN_ORDER, GATHERED_ORDER], async (shop, typed, plain, gathered) => {
    const inPython = (project: Project) => (): Promise<string> =>
      project.withSeller(() => project.run(MEASURE, 'speed', ENACTMENTS, '--record'));
    await compare('Agents: types and HTTP', {
      'with no types': inPython(shop),
      'with types': inPython(typed),
      'with no types, and a Seller in Node over HTTP': () => overHttp(shop),
    });
    await lines([plain, gathered]);
    await pageOfDecisions(shop);
  });
}

async function serving<T>(shop: Project, role: string, work: (url: string, token: string) => Promise<T>): Promise<T> {
  const url = `http://127.0.0.1:${HTTP_PORT}`;
  const agent = spawn(PYTHON ?? '', ['run.py', role, '--http', String(HTTP_PORT), '--quiet'], { cwd: shop.folder });
  try {
    while (!(await fetch(`${url}/health`).catch(() => undefined))) await setTimeout(50);
    return await work(url, readFileSync(join(shop.folder, 'state', `${role.toLowerCase()}.token`), 'utf8').trim());
  } finally {
    agent.kill();
    await once(agent, 'exit');
  }
}

function overHttp(shop: Project): Promise<string> {
  return serving(shop, 'Seller', (url, token) =>
    shop.beside([process.execPath, resolve('bench', 'agents', 'seller.mjs'), url, token], () =>
      shop.run(MEASURE, 'speed', ENACTMENTS, '--record'),
    ),
  );
}

async function lines(projects: Project[]): Promise<void> {
  const times = projects.map((): number[] => []);
  for (let round = 0; round < ROUNDS_OF_LINES; round++) {
    for (const [index, project] of projects.entries())
      times[index].push(1000 * Number(await project.withSeller(() => project.run(MEASURE, 'basket', LINES))));
  }
  const [without, withEach] = times.map((own) => percentile(own, 0.5));
  heading(`Agents: one order with ${LINES} lines`, 'without "each"', 'with it', 'ratio');
  row(ms(without), ms(withEach), (withEach / without).toFixed(2));
}

async function pageOfDecisions(shop: Project): Promise<void> {
  rmSync(join(shop.folder, 'state'), { recursive: true });
  shop.run(MEASURE, 'leave_open', OPEN_ENACTMENTS);
  const times = await serving(shop, 'Buyer', async (url, token) => {
    const measured: number[] = [];
    for (let after: number | null = 0; after !== null;) {
      const start = performance.now();
      const response: Response = await fetch(`${url}/decisions?after=${after}`, {
        headers: { Authorization: `Bearer ${token}` },
      });
      after = ((await response.json()) as { next: number | null }).next;
      measured.push(performance.now() - start);
    }
    return measured;
  });
  heading(`Agents: a page of 100 decisions, of ${OPEN_ENACTMENTS} open enactments`, 'median', '95th percentile');
  row(ms(percentile(times, 0.5)), ms(percentile(times, 0.95)));
}
