import { appendFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { commitAll, git } from '../../../../test/support/git';
import { TIDY } from '../../../../test/support/texts';
import { folderWith } from '../support';

const EDITED = TIDY.replace('Return or Refuse', 'Unlock or Refuse');

function repository(files) {
  const { cwd, run } = folderWith(files);
  const results = async (args = 'HEAD .') => {
    const { stdout, stderr, status } = await run(`diff --json --against ${args}`);
    return stdout ? JSON.parse(stdout).files.map(({ file, result }) => `${file} ${result}`) : [status, stderr];
  };
  const link = (target, name) => {
    rmSync(join(cwd, name), { force: true });
    symlinkSync(target, join(cwd, name));
  };
  return { cwd, results, link };
}

test('a link that leads elsewhere now is a change, to a file or to a folder', async () => {
  const { cwd, results, link } = repository({ 'one/a.lsh': TIDY, 'two/a.lsh': EDITED });
  link('one', 'live');
  link('live/a.lsh', 'now.lsh');
  commitAll(cwd);
  expect(await results()).toEqual(['now.lsh same', 'one/a.lsh same', 'two/a.lsh same']);
  link('two', 'live');
  expect(await results()).toEqual(['now.lsh changed', 'one/a.lsh same', 'two/a.lsh same', 'live/a.lsh changed']);
  expect(await results('HEAD live/a.lsh')).toEqual(['live/a.lsh changed']);
});

test('a link out of the repository is never "same"', async () => {
  const { cwd, results, link } = repository({});
  link(join(folderWith({ 'a.lsh': TIDY }).cwd, 'a.lsh'), 'a.lsh');
  commitAll(cwd);
  expect(await results()).toEqual(['a.lsh skipped']);
});

test('a submodule is compared with the commit that the revision pins', async () => {
  const library = folderWith({ 'a.lsh': TIDY }).cwd;
  commitAll(library);
  const { cwd, results } = repository({ 'own.lsh': TIDY });
  commitAll(cwd);
  git(cwd, 'submodule', 'add', library, 'lib');
  commitAll(cwd);
  expect(await results()).toEqual(['lib/a.lsh same', 'own.lsh same']);
  writeFileSync(join(cwd, 'lib/a.lsh'), EDITED);
  commitAll(join(cwd, 'lib'));
  expect(await results('HEAD lib/a.lsh')).toEqual(['lib/a.lsh changed']);
  git(cwd, 'add', 'lib');
  git(cwd, 'submodule', 'deinit', '--force', 'lib');
  expect(await results()).toEqual([2, expect.stringMatching(/The submodule .* lacks its commit/)]);
  git(cwd, 'reset', '--hard');
  expect(await results()).toEqual(['own.lsh same']);
});

test('a renamed file is compared with its old self, and a revision can be named by its message', async () => {
  const { cwd, results } = repository({ 'old.lsh': TIDY });
  commitAll(cwd, 'The first');
  git(cwd, 'mv', 'old.lsh', 'new.lsh');
  appendFileSync(join(cwd, 'new.lsh'), '#@ possible Return\n');
  commitAll(cwd);
  expect(await results(':/first .')).toEqual(['new.lsh changed']);
  expect(await results('HEAD~1 old.lsh')).toEqual(['new.lsh changed']);
});

test('the old text goes through filters, and what a sparse checkout leaves out is not deleted', async () => {
  const { cwd, results } = repository({ '.gitattributes': '*.lsh filter=turn\n', 'in/a.lsh': TIDY, 'out/a.lsh': TIDY });
  git(cwd, 'init');
  for (const way of ['clean', 'smudge']) git(cwd, 'config', `filter.turn.${way}`, 'tr a-z n-za-m');
  commitAll(cwd);
  writeFileSync(join(cwd, 'out/a.lsh'), EDITED);
  commitAll(cwd);
  git(cwd, 'sparse-checkout', 'set', 'in');
  expect(await results()).toEqual(['in/a.lsh same', 'out/a.lsh same']);
  expect(await results('HEAD~1 .')).toEqual(['in/a.lsh same', 'out/a.lsh changed']);
});
