// The page of `run.py --http`, in Chromium, against real agents. The person uses only the keyboard.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createSocket } from 'node:dgram';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { folderWith } from '../../packages/cli/test/support';
import { inVenv } from '../../scripts/lib/python.mjs';
import { launchBrowser } from '../../scripts/lib/workbench.mts';

const PROTOCOL = `Freight
who Shipper, Carrier
what ID key, answer
do
  Shipper: Book(ID, goods)
  Carrier: Quote(ID, goods, answer, price, depot, legs)
  Shipper: Cancel(ID, Book, answer)
  Carrier: Note(ID, Remark key, Quote, remark)
sayso
  Shipper: goods
  Carrier: price, depot, legs, remark
  Shipper > Carrier: answer
nono Quote Cancel
#@ optional Note
#@ type goods, answer, remark: text
#@ type price: decimal
#@ type depot: { city: text, gate?: integer }
#@ type legs: [{ by: "sea" or "rail", days: integer }]
`;
const MARKUP = '<img src=x onerror="document.title=1">';

let browser;
beforeAll(async () => void (browser = await launchBrowser()));
afterAll(() => browser?.close());

async function freePort() {
  const socket = createSocket('udp4').bind(0, '127.0.0.1');
  await once(socket, 'listening');
  const { port } = socket.address();
  socket.close();
  return port;
}

async function startAgents() {
  const { run, cwd } = folderWith({ 'a.lsh': PROTOCOL });
  await run('agents a.lsh --out-dir agents');
  const folder = join(cwd, 'agents');
  const [Shipper, Carrier] = [await freePort(), await freePort()].map((port) => ({ host: '127.0.0.1', port }));
  writeFileSync(join(folder, 'addresses.json'), JSON.stringify({ Shipper, Carrier }));
  const serve = async (role: string) => {
    const agent = spawn(inVenv('python'), ['run.py', role, '--json', '--http', '0'], { cwd: folder });
    onTestFinished(() => void agent.kill('SIGKILL'));
    const [line] = await once(createInterface(agent.stdout), 'line');
    const { http: url } = JSON.parse(line);
    const token = readFileSync(join(folder, 'state', `${role.toLowerCase()}.token`), 'utf8').trim();
    const act = async (action: string, ID: string, values: object) => {
      const request = {
        method: 'POST',
        headers: { Authorization: `Bearer ${token}` },
        body: JSON.stringify({ keys: { ID }, values }),
      };
      const { status } = await fetch(`${url}/actions/${action}`, request);
      expect(status).toBe(200);
    };
    return { url, token, act };
  };
  return { shipper: await serve('Shipper'), carrier: await serve('Carrier') };
}

async function signedIn({ url, token }) {
  const page = await browser.newPage({ viewport: { width: 900, height: 900 } });
  const origins = new Set();
  page.on('request', (request) => origins.add(new URL(request.url()).origin));
  await page.goto(url);
  const tabTo = async (target) => {
    await target.waitFor();
    for (let presses = 0; !(await target.evaluate((node) => node === document.activeElement)); presses++) {
      expect(presses).toBeLessThan(80);
      await page.keyboard.press('Tab');
    }
  };
  const type = async (target, text: string) => {
    await tabTo(target);
    await page.keyboard.press('ControlOrMeta+a');
    await page.keyboard.type(text);
  };
  const press = async (target, key = 'Enter') => {
    await tabTo(target);
    await page.keyboard.press(key);
  };
  for (const attempt of ['wrong', token]) {
    await type(page.getByLabel('Token'), attempt);
    await page.keyboard.press('Enter');
    await page.getByText(attempt === token ? 'To decide' : 'That token is wrong.').waitFor();
  }
  return { page, origins, type, press };
}

test('a person fills in a form, is told of a wrong value, and loses a race', async () => {
  const { shipper, carrier } = await startAgents();
  const { page, origins, type, press } = await signedIn(carrier);
  await shipper.act('Book', 'a/1', { goods: MARKUP });
  await shipper.act('Book', 'b', { goods: 'tea' });
  const [first, second] = ['a/1', 'b'].map((key) => page.getByRole('form', { name: `Quote for ID ${key}` }));

  await press(first.getByRole('link'));
  const account = page.getByRole('region', { name: 'The chosen enactment' });
  await account.getByText('It waits for your decision on Quote').waitFor();
  await type(first.getByLabel('answer'), 'gladly');
  await type(first.getByLabel('price'), '12.50');
  await type(first.getByLabel('city'), 'Hamburg');
  await press(first.getByLabel('Give gate'), 'Space');
  await type(first.getByLabel('gate', { exact: true }), '7');
  await press(first.getByRole('button', { name: 'Add to legs' }));
  await page.keyboard.type('r');
  await type(first.getByLabel('days'), '2 weeks');
  await page.keyboard.press('Enter');
  await first.getByText('legs[0].days must be a whole number').waitFor();
  for (const [colorScheme, width] of [
    ['light', 900],
    ['dark', 900],
    ['light', 360],
  ]) {
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize({ width, height: 900 });
    await page.screenshot({ path: `out/screenshots/role-page-${colorScheme}-${width}.png`, fullPage: true });
    await expect.poll(() => page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
  }
  await expect.poll(() => first.getByLabel('days').inputValue()).toBe('2 weeks');
  await type(first.getByLabel('days'), '14');
  await page.keyboard.press('Enter');
  await account.getByText('[{"by":"rail","days":14}]').waitFor();
  await account.getByText('{"city":"Hamburg","gate":7}').waitFor();

  await type(second.getByLabel('price'), '3');
  await type(second.getByLabel('city'), 'Kiel');
  await shipper.act('Cancel', 'b', { answer: 'too late' });
  await second.getByText('This is no longer open.').waitFor();
  await page.keyboard.press('Enter');
  await second.getByText('Quote is blocked by Cancel.').waitFor();

  await account.getByText(MARKUP).first().waitFor();
  const seen = [await page.title(), await page.locator('img').count(), [...origins]];
  expect(seen).toEqual(['Carrier in Freight', 0, [carrier.url]]);
});

test('a person opens an enactment, and the token outlives a reload', async () => {
  const { shipper } = await startAgents();
  const { page, type, press } = await signedIn(shipper);
  await page.reload();
  await press(page.getByText('Open an enactment with Book'));
  await type(page.getByLabel('ID', { exact: true }), '17');
  await type(page.getByLabel('goods'), 'tea');
  await page.keyboard.press('Enter');
  await expect.poll(() => page.locator('#enactments').innerText()).toContain('ID 17 waits for');
});
