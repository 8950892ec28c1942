import { DEFAULT_LIMITS, searchRepairs, subjectOf, verify } from '@langshaw/core';
import { expect, test, vi } from 'vitest';
import { EXAMPLES, protocolOf } from '../../../../test/support/texts';
import { Repairs } from '../../src/revision/repairs';
import { Stopped } from '../../src/work/worker-pool';

test.each([
  ['is stopped', new Stopped('time')],
  ['finds nothing in its time', { found: [], tried: 0, isFinished: false }],
])('a search for repairs that %s is tried again, and one that finds some is not', async (_name, fruitless) => {
  const protocol = protocolOf(EXAMPLES['library-loan']);
  const verification = verify(protocol);
  const run = vi
    .fn(async (_task, input) => searchRepairs({ ...input, limits: { ...DEFAULT_LIMITS, seconds: 100 } }))
    .mockResolvedValueOnce(fruitless);
  const repairs = new Repairs({ run }, (work) => work(new AbortController().signal));
  const search = () =>
    repairs.search(subjectOf(verification.safety.violations[0]), { protocol, verification, limits: DEFAULT_LIMITS });
  expect(await search()).toEqual([]);
  for (let request = 0; request < 2; request++) expect(await search()).not.toEqual([]);
  expect(run).toHaveBeenCalledTimes(2);
});
