import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { protocolOf, TIDY } from '../../../../test/support/texts';
import { spawnThread } from '../../src/node/spawn';
import { JobQueue } from '../../src/work/job-queue';
import { pause } from '../../src/work/pause';
import { WorkerPool } from '../../src/work/worker-pool';
import { runStageInWorker } from '../../src/work/stage';

const folder = mkdtempSync(join(tmpdir(), 'langshaw-'));
const never = new AbortController().signal;
afterAll(() => rmSync(folder, { recursive: true }));

test.each([
  ['throws', 'throw new Error("boom")', 'crash'],
  ['exits', 'process.exit(7)', 'crash'],
  ['reports an error', 'parentPort.postMessage({ crash: new Error("boom").stack })', 'crash'],
  ['runs out of memory', 'for (let kept; ; ) kept = { kept, more: [1, 2, 3] }', 'memory'],
  ['hangs', 'for (;;);', 'time'],
])('a worker that %s gives inconclusive, and is replaced', async (name, fault, stoppedBy) => {
  const faulty = join(folder, `${name}.cjs`);
  writeFileSync(
    faulty,
    `const { parentPort } = require('node:worker_threads'); parentPort.on('message', () => { ${fault} });`,
  );
  const scripts = [faulty, resolve('dist', 'worker.js')];
  const log = [];
  const pool = new WorkerPool(
    (events) => spawnThread(events, 1, scripts.shift()),
    (text) => log.push(text),
  );
  const run = async (seconds) =>
    (await runStageInWorker(pool, { protocol: protocolOf(TIDY), limits: { seconds, megabytes: 1 } }, {}, never))
      .verification;
  expect(await run(stoppedBy === 'time' ? 0.1 : 100)).toMatchObject({
    safety: { verdict: 'inconclusive' },
    liveness: { verdict: 'inconclusive' },
    stoppedBy,
  });
  expect(await run(100)).toMatchObject({ safety: { verdict: 'holds' }, liveness: { verdict: 'holds' } });
  pool.drain();
  expect(log).toHaveLength(Number(stoppedBy === 'crash'));
  if (fault.includes('boom')) expect(log[0]).toMatch(/crashed: Error: boom\n\s+at /);
});

test('a queue interrupts long work for newer work, and takes it up again', async () => {
  const queue = new JobQueue(5);
  const log = [];
  const older = queue.run(
    1,
    async (signal) => {
      if (log.push('older') === 1) await pause(100_000, signal);
      return signal.aborted ? 'cut short' : 'whole';
    },
    never,
  );
  const dropped = new AbortController();
  const skipped = queue.run(2, () => Promise.resolve(log.push('dropped')), dropped.signal);
  dropped.abort();
  const oldest = queue.run(0, () => Promise.resolve(log.push('oldest')), never);
  await queue.run(3, () => Promise.resolve(log.push('newer')), never);
  await oldest;
  expect([await older, await skipped, log]).toEqual(['whole', undefined, ['older', 'newer', 'older', 'oldest']]);
});
