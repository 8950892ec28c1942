// The BSPL preview, while its source is saved, renamed and mistyped.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { useWorkbench } from './support';

const open = useWorkbench({ 'files.autoSave': 'off' });
const previewCount = (page) => () => page.locator('.tab').filter({ hasText: 'Preview' }).count();
const previewTab = (page) => page.locator('.editor-group-container').nth(1).locator('.tab.active');

test('it follows an untitled protocol into its first file, and compiles that one', async () => {
  const { workbench, folder } = await open('grid-balancing.lsh');
  const { page } = workbench;
  await workbench.run('Langshaw: New Protocol');
  await page.locator('.tab.active').filter({ hasText: 'Untitled' }).waitFor();
  await expect.poll(() => workbench.textIn(0)).toContain('sayso');
  await page.keyboard.type('Odd Job');
  await workbench.run('Langshaw: Open BSPL Preview');
  await expect.poll(() => workbench.textIn(1)).toContain('Odd Job {');

  await workbench.goTo(1);
  await page.keyboard.press('Control+S');
  await expect.poll(() => page.locator('.quick-input-box input').inputValue()).toMatch(/\.lsh$/);
  await page.locator('.quick-input-box input').fill(join(folder, 'chore.lsh'));
  await page.getByRole('button', { name: 'OK' }).click();
  await previewTab(page).filter({ hasText: 'chore' }).waitFor();
  await expect.poll(previewCount(page)).toBe(1);
  await workbench.goTo(1);
  await page.keyboard.type('Very ');
  await expect.poll(() => workbench.textIn(1)).toContain('Very Odd Job {');

  await previewTab(page).click();
  await workbench.run('Langshaw: Compile to BSPL');
  const output = join(folder, 'chore.bspl');
  await expect.poll(() => existsSync(output) && readFileSync(output, 'utf8')).toContain('Very Odd Job {');
});

test('it follows a rename, outlasts a misspelt name, and leads back to the one open source', async () => {
  const { workbench } = await open('drone-landing.lsh');
  const { page } = workbench;
  await workbench.showsStatus('safe and live');
  await workbench.run('Langshaw: Open BSPL Preview');
  await expect.poll(() => workbench.textIn(1)).toContain('Fully checked');

  await workbench.renameFile('drone-landing.lsh', 'airfield.lsh');
  await previewTab(page).filter({ hasText: 'airfield' }).waitFor();
  await expect.poll(previewCount(page)).toBe(1);
  await expect.poll(() => workbench.textIn(1)).toContain('from airfield');
  await workbench.hideSideBar();

  await workbench.pointAt('roles ', 'Tower', 1);
  await page.mouse.down();
  await page.mouse.up();
  await page.keyboard.press('F12');
  await page.locator('.editor-group-container.active .tab.active[data-resource-name="airfield.lsh"]').waitFor();
  await expect.poll(() => page.locator('.tab[data-resource-name="airfield.lsh"]').count()).toBe(1);
  await page.getByText('(5 selected)').waitFor();

  await workbench.goTo(1);
  await page.keyboard.press('Control+End');
  await page.keyboard.insertText('\nnono Land Divret');
  await page.locator('.tab [aria-label*="Out of date"]').waitFor();
  const whileMisspelt = await workbench.textIn(1);
  expect(whileMisspelt).toContain('Land-grant');
  await expect.poll(() => workbench.textIn(1)).not.toContain('Fully checked');
});

test('it follows Save As', async () => {
  const { workbench, folder } = await open('drone-landing.lsh');
  const { page } = workbench;
  await workbench.run('Langshaw: Open BSPL Preview');
  await expect.poll(() => workbench.textIn(1)).toContain('Fully checked');
  await workbench.goTo(1);
  await workbench.run('File: Save As...');
  await expect.poll(() => page.locator('.quick-input-box input').inputValue()).toMatch(/\.lsh$/);
  await page.locator('.quick-input-box input').fill(join(folder, 'second.lsh'));
  await page.getByRole('button', { name: 'OK' }).click();
  await expect.poll(() => workbench.textIn(1)).toContain('from second.lsh');
  await expect.poll(previewCount(page)).toBe(1);
});

test('compiling asks before it discards edits of the BSPL, or replaces it with that of a text with an error', async () => {
  const { workbench, folder } = await open('drone-landing.lsh');
  const { page } = workbench;
  const button = (name) => page.locator('.monaco-dialog-box').getByRole('button', { name });
  await workbench.showsStatus('safe and live');
  await workbench.run('Langshaw: Compile to BSPL');
  await expect.poll(() => workbench.textIn(1)).toContain('Fully checked');
  await workbench.editor(1).click();
  await page.keyboard.insertText('scribble');
  await workbench.goTo(1);
  await workbench.run('Langshaw: Compile to BSPL');
  await button('Discard Edits').click();
  await expect.poll(() => workbench.textIn(1)).not.toContain('scribble');
  await workbench.goTo(1);
  await page.keyboard.press('Control+End');
  await page.keyboard.insertText('\nnono Land Divret');
  await workbench.run('Langshaw: Compile to BSPL');
  await button('Write Anyway').waitFor();
  await button('Cancel').click();
  expect(readFileSync(join(folder, 'drone-landing.bspl'), 'utf8')).toContain('Fully checked');
});
