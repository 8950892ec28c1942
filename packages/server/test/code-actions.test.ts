import { DEFAULT_LIMITS, searchRepairs, verify } from '@langshaw/core';
import { analyse } from '@langshaw/language';
import { expect, test, vi } from 'vitest';
import { EXAMPLES } from '../../../test/support/texts';
import { LangshawCodeActionProvider } from '../src/lsp/code-actions';
import { Stopped } from '../src/work/worker-pool';

test.each([
  ['is stopped', new Stopped('time')],
  ['finds nothing in its time', { found: [], tried: 0, isFinished: false }],
])('a search for repairs that %s is tried again, and one that finds some is not', async (_name, fruitless) => {
  const analysis = analyse(EXAMPLES['library-loan']);
  const verification = verify(analysis.protocol);
  const revision = {
    analysis,
    verification,
    waitForVerdict: () => Promise.resolve(),
    whileCurrent: (work) => work(new AbortController().signal),
  };
  const run = vi
    .fn(async (_task, input) => searchRepairs({ ...input, limits: { ...DEFAULT_LIMITS, seconds: 100 } }))
    .mockResolvedValueOnce(fruitless);
  const provider = new LangshawCodeActionProvider(
    { get: () => revision },
    { pool: { run }, settings: () => ({ limits: DEFAULT_LIMITS }) },
  );
  const onPair = { line: 21, character: 4 };
  const titles = async () =>
    (
      await provider.getCodeActions(
        { uri: 'untitled:1' },
        { range: { start: onPair, end: onPair }, context: { diagnostics: [] } },
      )
    ).map(({ title }) => title);
  expect(await titles()).toEqual([]);
  for (let request = 0; request < 2; request++)
    expect(await titles()).toContainEqual(expect.stringMatching(/^Add nono Confirm Withdraw/));
  expect(run).toHaveBeenCalledTimes(2);
});
