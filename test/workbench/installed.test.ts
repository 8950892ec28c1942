// The extension as something installed: its page, its manual, what it writes, and what it says when it is damaged.
import { execFileSync } from 'node:child_process';
import { existsSync, globSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { unzipSync } from 'fflate';
import { expect, onTestFinished, test } from 'vitest';
import { textOf, useWorkbench } from './support';

const open = useWorkbench();

const pictureWidths = (frame) => () =>
  frame.locator('img:visible').evaluateAll((all) => all.map(({ naturalWidth }) => naturalWidth));

test('its page has no broken picture and no dead link', async () => {
  const { workbench } = await open();
  await workbench.run('View: Show Extensions');
  await workbench.page.locator('.extension-list-item').filter({ hasText: 'Langshaw' }).first().click();
  await workbench.explorer.getByRole('heading', { name: 'Manual' }).waitFor();
  await expect.poll(pictureWidths(workbench.explorer)).toEqual([]);
  const links = await workbench.explorer.locator('a:not([href^="https:"], [href^="#"])').count();
  expect(links).toBe(0);
});

test('the manual opens with its pictures', async () => {
  const { workbench } = await open();
  await workbench.run('Langshaw: Open Manual');
  await workbench.page.locator('.quick-input-title').filter({ hasText: 'Open Manual' }).waitFor();
  await workbench.choose('editor', 'The editor');
  await expect.poll(async () => new Set(await pictureWidths(workbench.explorer)())).toEqual(new Set([1280]));
});

test('Generate Agents writes the project, and keeps a role file the next time', async () => {
  const { workbench, folder } = await open('drone-landing.lsh');
  const { page } = workbench;
  const tower = join(folder, 'drone_landing_agents', 'roles', 'tower.py');
  const generate = async () => {
    await workbench.goTo(1);
    await workbench.run('Langshaw: Generate Agents');
    await page.locator('.quick-input-title').filter({ hasText: 'Generate Agents' }).waitFor();
    await page.keyboard.press('Enter');
    await page.locator('.notification-toast').filter({ hasText: 'Wrote the agents' }).waitFor();
    await workbench.run('Notifications: Clear All Notifications');
  };
  await workbench.showsStatus('safe and live');
  await generate();
  expect(existsSync(join(folder, 'drone_landing_agents', 'simulate.py'))).toBe(true);
  const mine = `${readFileSync(tower, 'utf8')}# Mine.\n`;
  writeFileSync(tower, mine);
  await generate();
  expect(readFileSync(tower, 'utf8')).toBe(mine);
});

test('Generate Agents asks whether to keep the version, once the messages have changed', async () => {
  const { workbench, folder } = await open('drone-landing.lsh');
  const { page } = workbench;
  const project = join(folder, 'drone_landing_agents');
  const generate = async () => {
    await workbench.goTo(1);
    await workbench.showsStatus('safe and live');
    await workbench.run('Langshaw: Generate Agents');
    await page.locator('.quick-input-title').filter({ hasText: 'Generate Agents' }).waitFor();
    await page.keyboard.press('Enter');
  };
  const old = join(folder, 'old.lsh');
  writeFileSync(old, readFileSync(join(folder, 'drone-landing.lsh'), 'utf8').replaceAll('battery', 'charge'));
  execFileSync(process.execPath, ['dist/cli.js', 'agents', old, '--out-dir', project], { stdio: 'ignore' });
  const { version } = JSON.parse(readFileSync(join(project, 'protocol.json'), 'utf8'));
  writeFileSync(join(project, 'plumbing', 'langshaw_agents-0.0.1-py3-none-any.whl'), '');
  await generate();
  const question = page.locator('.monaco-dialog-box').filter({ hasText: `Keep version ${version}` });
  await question.getByRole('button', { name: 'Keep Version' }).click();
  await page.locator('.notification-toast').filter({ hasText: 'Wrote the agents' }).waitFor();
  expect(readdirSync(join(project, 'versions'))).toEqual([version]);
  const wheels = readdirSync(join(project, 'plumbing')).filter((name) => name.endsWith('.whl'));
  expect(wheels).toHaveLength(1);
  expect(Object.keys(unzipSync(readFileSync(join(project, 'plumbing', wheels[0]))))).toContain(
    'langshaw_agents/py.typed',
  );
});

test("Generate Agents names a file in the way, and asks before it replaces another protocol's project", async () => {
  const { workbench, folder } = await open('drone-landing.lsh');
  const { page } = workbench;
  const input = page.locator('.quick-input-box input');
  const generateInto = async (path) => {
    await workbench.showsStatus('safe and live');
    await workbench.run('Langshaw: Generate Agents');
    await page.locator('.quick-input-title').filter({ hasText: 'Generate Agents' }).waitFor();
    await input.fill('library-loan.lsh/out');
    await page.locator('.quick-input-message').filter({ hasText: 'library-loan.lsh is a file' }).waitFor();
    await input.fill(path);
    await page.locator('.quick-input-message').filter({ hasText: 'The folder for' }).waitFor();
    await page.keyboard.press('Enter');
  };
  await generateInto('out');
  await page.locator('.notification-toast').filter({ hasText: 'Wrote the agents' }).waitFor();
  await workbench.openFile('grid-balancing.lsh');
  await generateInto('out');
  const question = page.locator('.monaco-dialog-box').filter({ hasText: 'has the agents of "Drone Landing"' });
  await question.getByRole('button', { name: 'Cancel' }).click();
  expect(readFileSync(join(folder, 'out', 'protocol.json'), 'utf8')).toContain('Drone Landing');
});

test('the preview is there again after a reload', async () => {
  const { workbench } = await open('grid-balancing.lsh');
  await workbench.showsStatus('safe and live');
  await workbench.run('Langshaw: Open BSPL Preview');
  await expect.poll(() => workbench.textIn(1)).toContain('Fully checked');
  await workbench.reload();
  await expect.poll(() => workbench.textIn(1)).toContain('Fully checked');
});

test('with a damaged file, the explorer says what is wrong', async () => {
  const { workbench, extensions } = await open('library-loan.lsh');
  const [script] = globSync(join(extensions, 'langshaw.*', 'dist', 'explorer.js'));
  const whole = readFileSync(script);
  onTestFinished(() => writeFileSync(script, whole));
  writeFileSync(script, whole.subarray(0, 5000));
  await workbench.showsStatus('unsafe');
  await workbench.run('Langshaw: Show Diagram');
  await expect.poll(textOf(workbench.explorer, '#damaged')).toMatch(/explorer\.js is damaged\. Install Langshaw again/);
});
