// A real workbench with the packaged extension installed, on a copy of the examples.
import { cpSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, inject, onTestFinished } from 'vitest';
import { addressOf, startCodeServer } from '../../scripts/lib/code-server.mts';
import { launchBrowser, Workbench } from '../../scripts/lib/workbench.mts';
import { SETTINGS } from './shared-server';

/** Returns what opens a fresh window, on a fresh folder, for one test. */
export function useWorkbench(settings?: object, machineSettings?: object) {
  let server, browser;
  beforeAll(async () => {
    server = settings
      ? await startCodeServer({ withExtension: true, settings: { ...SETTINGS, ...settings }, machineSettings })
      : inject('server');
    browser = await launchBrowser();
  });
  afterAll(async () => {
    await browser?.close();
    await server?.stop?.();
  });
  return async (
    file?: string,
    prepare?: (folder: string) => void,
  ): Promise<{ workbench: Workbench; folder: string; extensions: string }> => {
    const folder = mkdtempSync(join(tmpdir(), 'langshaw-'));
    for (const source of ['examples', join('test', 'workbench', 'fixtures')])
      cpSync(source, folder, { recursive: true, filter: (path) => !path.endsWith('.bspl') });
    prepare?.(folder);
    const workbench = await Workbench.open(browser, addressOf(server, folder));
    onTestFinished(async ({ task }) => {
      if (task.result?.state === 'fail')
        await workbench.page.screenshot({
          path: join('out', 'failures', `${task.name.replace(/\W+/g, '-').slice(0, 40)}.png`),
        });
      await workbench.page.context().close();
      rmSync(folder, { recursive: true, force: true });
    });
    if (file) await workbench.openFile(file);
    // The palette lists the commands that apply when it opens, and ours apply once the file is known as a protocol.
    if (file?.endsWith('.lsh')) await workbench.status.waitFor();
    await workbench.hideSideBar();
    return { workbench, folder, extensions: server.extensions };
  };
}

/** The lanes as "Role Action" for each step. */
export const steps = (explorer) => () =>
  explorer
    .locator('table.lanes')
    .evaluate((table) =>
      [...table.querySelectorAll('tr.step')].map((row) =>
        [...row.querySelectorAll('.action strong')]
          .map((name) => `${table.rows[0].cells[name.closest('td').cellIndex].textContent} ${name.textContent}`)
          .join(' & '),
      ),
    );

export const textOf = (explorer, selector) => () =>
  explorer
    .locator(selector)
    .allInnerTexts()
    .then((texts) => texts.join('\n'));

/** Picks a command from a menu of the explorer's toolbar. */
export async function fromMenu(explorer, menu: string, command: string): Promise<void> {
  await explorer.locator('.menu summary').filter({ hasText: menu }).click();
  await explorer.getByRole('button', { name: command, exact: true }).click();
}
