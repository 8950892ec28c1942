import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { pipeline } from '../support/families';
import { fromMenu, textOf, useWorkbench } from './support';

const open = useWorkbench();

const activeLine = (workbench) => () => workbench.editor(0).locator('.line-numbers.active-line-number').innerText();
const current = (explorer) => () => explorer.locator('.diagram-action[aria-current=true]').getAttribute('aria-label');

test('the diagram links to the source both ways, follows an edit, zooms, and is saved', async () => {
  const { workbench, folder } = await open('building-permit.lsh');
  const { explorer, page } = workbench;
  const count = (selector) => () => explorer.locator(selector).count();
  await workbench.showsStatus('unsafe');
  await workbench.run('Langshaw: Show Diagram');
  await expect.poll(count('.diagram-action')).toBe(20);
  await expect.poll(count('.conflict.unsafe')).toBe(1);
  await expect.poll(textOf(explorer, '.legend')).toMatch(/nono/);

  await explorer.getByRole('button', { name: 'Owner: Pay' }).click();
  await expect.poll(activeLine(workbench)).toBe('10');
  await workbench.goTo(12);
  await expect.poll(current(explorer)).toBe('Office: Notify');

  await workbench.goTo(37);
  await page.keyboard.press('Control+/');
  await expect.poll(count('.conflict.unsafe')).toBe(0);

  const zoom = async () => parseInt(await textOf(explorer, '.zoom')());
  const before = await zoom();
  await explorer.getByRole('button', { name: 'Zoom in' }).click();
  await expect.poll(zoom).toBeGreaterThan(before);

  await fromMenu(explorer, 'Export', 'Save SVG');
  await page.getByRole('button', { name: 'OK' }).click();
  const picture = join(folder, 'building-permit-diagram.svg');
  await expect.poll(() => existsSync(picture) && readFileSync(picture, 'utf8')).toMatch(/^<svg[^]*for each Plot/);
});

test('the keyboard moves through a diagram of 300 actions, and goes to the source', async () => {
  const { workbench } = await open('long.lsh', (folder) => writeFileSync(join(folder, 'long.lsh'), pipeline(300)));
  const { explorer, page } = workbench;
  await workbench.showsStatus('safe and live');
  await workbench.run('Langshaw: Show Diagram');
  await explorer.getByRole('button', { name: 'Maker: Make1', exact: true }).focus();
  await page.keyboard.press('ArrowDown');
  await expect.poll(current(explorer)).toMatch(/^Inspector: (Pass|Scrap)1$/);
  await page.keyboard.press('ArrowDown');
  await expect.poll(current(explorer)).toBe('Maker: Make2');
  await page.keyboard.press('Enter');
  await expect.poll(activeLine(workbench)).toBe('8');
});
