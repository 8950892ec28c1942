// The runtime's own tests run on these contracts, so that they need no build. `npm test -- -u` rewrites them.
import { readdirSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { DEFAULT_LIMITS, runStages } from '@langshaw/core';
import { expect, test } from 'vitest';
import { protocolOf } from '../../../test/support/texts';
import { generateAgents } from '../src';

const FOLDER = 'packages/agents/python/tests/fixtures';

test.each(readdirSync(FOLDER).filter((name) => name.endsWith('.lsh')))(
  'the contract of %s is current',
  async (name) => {
    const protocol = protocolOf(readFileSync(resolve(FOLDER, name), 'utf8'));
    const results = runStages({ protocol, limits: DEFAULT_LIMITS, wantsBspl: true });
    const { contract, python, problem } = generateAgents({ protocol, text: '' }, results);
    expect(problem).toBeUndefined();
    await expect(`${JSON.stringify({ contract, python })}\n`).toMatchFileSnapshot(
      resolve(FOLDER, name.replace('lsh', 'json')),
    );
  },
);
