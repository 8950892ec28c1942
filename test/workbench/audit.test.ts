import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { steps, textOf, useWorkbench } from './support';

const open = useWorkbench();

const AWKWARD = '$(zap) <b>x</b>';

function withAwkwardLines(folder) {
  const line = JSON.stringify({ role: 'Tower', action: 'Clear', keys: { Flight: AWKWARD } });
  appendFileSync(join(folder, 'logs', 'tower.jsonl'), `${line}\n{"role": "Tow`);
}

test('an audit lists violated enactments first, shows one in the lanes, and plays an open one on', async () => {
  const { workbench } = await open('drone-landing.lsh', withAwkwardLines);
  const { explorer, page } = workbench;
  await workbench.showsStatus('safe and live');
  await workbench.auditExampleLogs();
  const labels = page.locator('.quick-input-list .monaco-list-row .quick-input-list-row:first-child .label-name');
  await expect
    .poll(async () => (await labels.allTextContents()).slice(0, 4))
    .toEqual(['Flight "f4"', `Flight "${AWKWARD}"`, 'logs/tower.jsonl:16', 'Flight "f3"']);

  await workbench.choose('f4', 'f4');
  await expect.poll(steps(explorer)).toEqual(['Drone Approach', 'Tower Clear']);
  await expect.poll(textOf(explorer, '.ending')).toContain('Drone performed Divert, but it waits for alternate');

  await workbench.auditExampleLogs();
  await workbench.choose('f3', 'f3');
  await explorer.getByRole('button', { name: 'Play on from here' }).click();
  await explorer.getByRole('checkbox', { name: 'Reassign', exact: true }).check();
  await explorer.getByRole('button', { name: 'Perform step 4' }).click();
  await expect.poll(steps(explorer)).toEqual(['Drone Approach', 'Tower Clear', 'Tower Close', 'Tower Reassign']);
});
