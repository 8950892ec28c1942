// Takes pictures of the real workbench, in each theme, into out/screenshots. Those that the docs show go to docs/images too.
import { copyFileSync, cpSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import UPNG from 'upng-js';
import { addressOf, startCodeServer } from './lib/code-server.mts';
import { root } from './lib/tools.mjs';
import { launchBrowser, Workbench } from './lib/workbench.mts';

const THEMES = { dark: 'Default Dark Modern', light: 'Default Light Modern', contrast: 'Default High Contrast' };
const SHOWN = [
  'diagram-dark',
  'outcomes-light',
  'changes-dark',
  'unsafe-dark',
  'play-dark',
  'preview-light',
  'network-light',
  'branches-dark',
  'audit-light',
  'requirement-dark',
];
const SETTINGS = {
  'editor.fontSize': 13,
  'editor.minimap.enabled': false,
  'breadcrumbs.enabled': false,
  'files.autoSave': 'off',
  'workbench.activityBar.location': 'hidden',
  'editor.stickyScroll.enabled': false,
};

type Scene = [file: string, arrange: (workbench: Workbench) => Promise<void>];

const SCENES: Record<string, Scene> = {
  diagram: ['building-permit.lsh', diagram],
  outcomes: ['building-permit.lsh', outcomes],
  changes: [
    'library-loan.lsh',
    async (workbench) => {
      await outcomes(workbench);
      await workbench.goTo(23);
      await workbench.page.keyboard.type('Confirm Withdraw ');
      await workbench.explorer.locator('.way.lost').first().click();
    },
  ],
  unsafe: ['library-loan.lsh', counterexample],
  stuck: ['clinic-referral.lsh', counterexample],
  requirement: [
    'parcel-order.lsh',
    async (workbench) => {
      await workbench.run('Testing: Focus on Test Explorer View');
      await workbench.page.locator('.test-explorer .monaco-list-row').filter({ hasText: 'parcel-order' }).click();
      await counterexample(workbench);
    },
  ],
  'audit-list': ['drone-landing.lsh', (workbench) => workbench.auditExampleLogs()],
  audit: [
    'drone-landing.lsh',
    async (workbench) => {
      await workbench.auditExampleLogs();
      await workbench.choose('f4', 'f4');
      await workbench.explorer.locator('.step-number').first().waitFor();
    },
  ],
  sees: ['library-loan.lsh', (workbench) => workbench.run('Langshaw: Show Who Sees What')],
  'two-roles': ['repair-cafe.lsh', counterexample],
  'ten-roles': ['port-call.lsh', counterexample],
  'two-keys': ['journal-review.lsh', firstLeaf],
  branches: ['grid-balancing.lsh', firstLeaf],
  play: [
    'library-loan.lsh',
    async (workbench) => {
      await counterexample(workbench);
      await workbench.explorer.locator('.step-number').nth(1).click();
      await workbench.explorer.getByRole('button', { name: 'Play from step 2' }).click();
      for (const name of ['Propose', 'Offer'])
        await workbench.explorer.getByRole('checkbox', { name, exact: true }).check();
    },
  ],
  live: [
    'library-loan.lsh',
    async (workbench) => {
      await counterexample(workbench);
      await workbench.goTo(23);
      await workbench.page.keyboard.type('Confirm ');
      await workbench.explorer.locator('.banner').waitFor();
    },
  ],
  network: [
    'drone-landing.lsh',
    async (workbench) => {
      await workbench.showsSquiggle('info');
      await workbench.run('Langshaw: Explore Enactments');
      await workbench.explorer.getByRole('tab', { name: /network/i }).click();
    },
  ],
  preview: [
    'grid-balancing.lsh',
    async (workbench) => {
      await workbench.run('Langshaw: Open BSPL Preview');
      await workbench.editor(1).getByText('Fully').waitFor();
      await workbench.goTo(9, 14);
      await workbench.pointAt('Operator: Call', 'Call');
      await workbench.hoverCard.waitFor();
    },
  ],
};

async function counterexample(workbench: Workbench): Promise<void> {
  await workbench.run('Langshaw: Show Counterexample');
  await workbench.explorer.locator('.ending').waitFor();
  await workbench.dismissHover();
}

async function diagram(workbench: Workbench): Promise<void> {
  await workbench.run('Langshaw: Show Diagram');
  await workbench.explorer.locator('.legend').waitFor();
  await workbench.dismissHover();
}

async function outcomes(workbench: Workbench): Promise<void> {
  await workbench.run('Langshaw: Show Outcomes');
  await workbench.explorer.locator('.way').last().click();
}

async function firstLeaf(workbench: Workbench): Promise<void> {
  await workbench.run('Langshaw: Explore Enactments');
  await workbench.explorer.locator('.node.complete').first().click();
}

/** With 64 colours a picture takes a quarter of the room, and the manual is part of the extension. */
function withPalette(png: Buffer): Buffer {
  const image = UPNG.decode(new Uint8Array(png).buffer);
  return Buffer.from(UPNG.encode(UPNG.toRGBA8(image), image.width, image.height, 64));
}

// A protocol among the arguments is pictured in each view, in place of the scenes above. Any other argument narrows it
// to the pictures whose names contain it.
const protocols = process.argv.slice(2).filter((argument) => argument.endsWith('.lsh'));
const parts = process.argv.slice(2).filter((argument) => !protocols.includes(argument));
const wanted = (name: string): boolean => parts.length === 0 || parts.some((part) => name.includes(part));
const ownScenes = protocols.flatMap((path) =>
  [diagram, counterexample, outcomes, firstLeaf].map((view): [string, Scene] => [
    `${basename(path, '.lsh')}-${view.name}`,
    [basename(path), view],
  ]),
);
const [all, shown] = [join(root, 'out', 'screenshots'), join(root, 'docs', 'images')];
for (const place of [all, shown]) mkdirSync(place, { recursive: true });
const browser = await launchBrowser();
for (const [shade, theme] of Object.entries(THEMES)) {
  const server = await startCodeServer({
    withExtension: true,
    settings: { ...SETTINGS, 'workbench.colorTheme': theme },
  });
  for (const [scene, [file, arrange]] of protocols.length > 0 ? ownScenes : Object.entries(SCENES)) {
    const name = `${scene}-${shade}`;
    if (!wanted(name)) continue;
    const home = mkdtempSync(join(tmpdir(), 'langshaw-'));
    for (const source of ['examples', join('test', 'workbench', 'fixtures')])
      cpSync(join(root, source), join(home, 'examples'), { recursive: true });
    for (const path of protocols) copyFileSync(path, join(home, 'examples', basename(path)));
    const workbench = await Workbench.open(browser, addressOf(server, join(home, 'examples')), {
      width: 1280,
      height: 800,
    });
    await workbench.openFile(file);
    await workbench.hideSideBar();
    await workbench.lens.filter({ hasText: /safe|live/ }).waitFor();
    await arrange(workbench);
    await workbench.page.waitForTimeout(1200);
    const picture = await workbench.page.screenshot({ path: join(all, `${name}.png`) });
    if (SHOWN.includes(name)) writeFileSync(join(shown, `${scene}.png`), withPalette(picture));
    console.log(name);
    await workbench.page.context().close();
    rmSync(home, { recursive: true });
  }
  await server.stop();
}
await browser.close();
