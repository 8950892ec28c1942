import { readFileSync, statSync } from 'node:fs';
import { listFiles, PackageManager } from '@vscode/vsce';
import { expect, test } from 'vitest';
import { VSIX } from '../../scripts/lib/code-server.mts';

test('the .vsix is under 3 MB, and holds no source, test or dependency', async () => {
  expect(statSync(VSIX).size).toBeLessThan(3_000_000);
  const files = await listFiles({ packageManager: PackageManager.None });
  expect(files).toEqual(expect.arrayContaining(['media/icon.png', 'docs/agents.md', 'docs/images/diagram.png']));
  expect(
    files.filter((file) => /^(packages|test|scripts|bench|tools|node_modules)\/|\.(ts|map)$|cli\.js/.test(file)),
  ).toEqual([]);
});

test('the page of the extension refers to nothing but the web, as the Marketplace demands', () => {
  expect(readFileSync('dist/README.md', 'utf8')).not.toMatch(/\]\((?!https:)/);
});
