// The set-up of the manual, in a real headless Neovim.
import { spawnSync } from 'node:child_process';
import { chmodSync, existsSync, readFileSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { CLI, folderWith, NODE } from '../../packages/cli/test/support';
import { EXAMPLES } from '../support/texts';

const INSTALLED = resolve('tools', 'neovim', 'bin', 'nvim');
const LOAN = EXAMPLES['library-loan'];

test('Neovim finds the root, gets verdicts and hover, comments a line, and formats as the command does', async () => {
  const [, setUp] = readFileSync(join('docs', 'command-line.md'), 'utf8').match(/^```lua\n([^]*?)^```/m);
  const { cwd, read, run } = folderWith({
    'init.lua': setUp,
    'bin/langshaw': `#!/bin/sh\nexec "${NODE}" "${CLI}" "$@"\n`,
    'project/.git/HEAD': '',
    'project/protocols/loan.lsh': LOAN.replace(/^ +/gm, '').replaceAll('(ID, ', '(ID,'),
  });
  chmodSync(join(cwd, 'bin', 'langshaw'), 0o755);
  const homes = ['CONFIG', 'DATA', 'STATE', 'CACHE'].map((kind) => [`XDG_${kind}_HOME`, join(cwd, 'home')]);
  const { stdout } = spawnSync(
    existsSync(INSTALLED) ? INSTALLED : 'nvim',
    ['--headless', '-u', 'init.lua', 'project/protocols/loan.lsh', '-S', resolve('test', 'neovim', 'session.lua')],
    {
      cwd,
      env: { ...process.env, ...Object.fromEntries(homes), PATH: join(cwd, 'bin') + delimiter + process.env.PATH },
      encoding: 'utf8',
      timeout: 110_000,
    },
  );
  expect(JSON.parse(stdout)).toEqual({
    root: 'project',
    hover: expect.stringContaining('Withdraw'),
    commented: '# Withdraw Lend',
  });
  expect([String(read('project/protocols/loan.lsh')), (await run('format --check project')).status]).toEqual([LOAN, 0]);
});
