import { appendFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { steps, textOf, useWorkbench } from './support';

const open = useWorkbench();

const AWKWARD = '$(zap) <b>x</b>';

function withAwkwardLines(folder) {
  const line = JSON.stringify({ role: 'Tower', action: 'Clear', keys: { Flight: AWKWARD } });
  appendFileSync(join(folder, 'logs', 'tower.jsonl'), `${line}\n`);
  appendFileSync(join(folder, 'logs', 'drone.jsonl'), '{"role": "Dro');
}

// The status bar would not do: it shows no line while the focus stays in the explorer.
const cursorLine = (workbench) => () => workbench.editor().locator('.active-line-number').innerText();

test('an audit lists violated enactments first, shows one in the lanes, and plays an open one on', async () => {
  const { workbench } = await open('drone-landing.lsh', withAwkwardLines);
  const { explorer, page } = workbench;
  await workbench.showsStatus('safe and live');
  await workbench.auditExampleLogs();
  const labels = page.locator('.quick-input-list .monaco-list-row .quick-input-list-row:first-child .label-name');
  await expect
    .poll(async () => (await labels.allTextContents()).slice(0, 4))
    .toEqual(['Flight "f4"', 'logs/drone.jsonl:15', `Flight "${AWKWARD}"`, 'Flight "f3"']);

  await workbench.choose('f4', 'f4');
  await expect.poll(steps(explorer)).toEqual(['Drone Approach', 'Tower Clear', 'Drone Divert']);
  await expect.poll(textOf(explorer, '.action.in-breach strong')).toBe('Divert');
  await expect.poll(textOf(explorer, '.ending')).toContain('Drone performed Divert, but it waits for alternate');

  await workbench.goTo(1);
  await page.keyboard.type('\n\n');
  await explorer.getByRole('button', { name: 'line 16' }).click();
  await expect.poll(cursorLine(workbench)).toBe('16');
  await explorer.getByRole('button', { name: 'logs/tower.jsonl:14' }).click();
  await expect.poll(() => workbench.textIn(0)).toContain('"role": "Tower"');
  await expect.poll(cursorLine(workbench)).toBe('14');

  await explorer.getByRole('button', { name: 'Next' }).click();
  await expect.poll(textOf(explorer, '.ending')).toContain('one from Drone that could not be read might');
  await explorer.getByRole('combobox', { name: 'Enactment' }).selectOption({ label: 'Flight "f3": open' });
  await explorer.getByRole('button', { name: 'Play on from here' }).click();
  await explorer.getByRole('checkbox', { name: 'Reassign', exact: true }).check();
  await explorer.getByRole('button', { name: 'Perform step 4' }).click();
  await expect.poll(steps(explorer)).toEqual(['Drone Approach', 'Tower Clear', 'Tower Close', 'Tower Reassign']);
});

function withAnOldVersion(folder) {
  const source = readFileSync(join(folder, 'drone-landing.lsh'), 'utf8').replaceAll('Clear', 'Allow');
  const [kept, version] = [join(folder, 'agents', 'versions', 'old'), '0123456789ab'];
  mkdirSync(kept, { recursive: true });
  writeFileSync(join(kept, 'protocol.json'), JSON.stringify({ format: 2, version, source }));
  const other = { format: 2, version: 'ffffffffffff', source: source.replaceAll('Allow', 'Permit') };
  writeFileSync(join(folder, 'other.json'), JSON.stringify(other));
  const parties = { Drone: 'ann', Tower: 'Tower' };
  const lines = [
    { role: 'Drone', action: 'Approach', keys: { Flight: 'f8' }, version, parties },
    { role: 'Tower', action: 'Allow', keys: { Flight: 'f8' }, version, parties },
    { role: 'Drone', action: 'Divert', keys: { Flight: 'f8' }, version, parties },
    { role: 'Tower', action: 'Permit', keys: { Flight: 'f9' }, version: other.version },
  ];
  writeFileSync(join(folder, 'logs', 'all.jsonl.1.gz'), gzipSync(lines.map((line) => JSON.stringify(line)).join('\n')));
}

test('an audit reads a packed log, and judges an enactment by the version that a generated project has kept', async () => {
  const { workbench, folder } = await open('drone-landing.lsh', withAnOldVersion);
  const { explorer, page } = workbench;
  await workbench.showsStatus('safe and live');
  await workbench.auditExampleLogs(['all.jsonl.1.gz']);
  await expect.poll(textOf(page, '.quick-input-list')).toMatch(/Add a version…\s+The logs also name ffffffffffff/);
  await workbench.choose('Add a version', 'Add a version');
  await expect.poll(textOf(page, '.quick-input-list')).toContain('other.json');
  await page.locator('.quick-input-box input').fill(join(folder, 'other.json'));
  await page.keyboard.press('Enter');
  await expect.poll(textOf(page, '.quick-input-title')).toBe('Audited 2 enactments: 1 violated, 1 open.');

  await workbench.choose('f8', 'f8');
  await expect.poll(steps(explorer)).toEqual(['Drone Approach', 'Tower Allow', 'Drone Divert']);
  await expect.poll(textOf(explorer, '.ending')).toContain('At fault: ann as Drone');
  await explorer.getByRole('button', { name: 'logs/all.jsonl.1.gz:3' }).click();
  await expect.poll(() => workbench.textIn(0)).toContain('"action":"Divert"');
  await expect.poll(cursorLine(workbench)).toBe('3');
});
