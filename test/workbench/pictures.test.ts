// Our SVG and our Mermaid, read by Chromium's XML parser and drawn by Mermaid itself.
import { DEFAULT_LIMITS, overviewOf, relationsOf, sceneOf } from '@langshaw/core';
import {
  enactmentMermaid,
  enactmentSvg,
  layOut,
  mermaidWarning,
  protocolMermaid,
  protocolSvg,
} from '@langshaw/diagram';
import fc from 'fast-check';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { runs } from '../../packages/core/test/support/arbitrary';
import { runDot } from '../../packages/diagram/src/graphviz';
import { launchBrowser } from '../../scripts/lib/workbench.mts';
import { protocolOf, snippet } from '../support/texts';

let browser, page;
beforeAll(async () => {
  browser = await launchBrowser();
  page = await browser.newPage();
  await page.addScriptTag({ path: 'tools/code-server/node_modules/mermaid/dist/mermaid.min.js' });
});
afterAll(() => browser?.close());

const PIECES =
  ']]> <![CDATA[ <!-- --> < > & &amp; " \' ; : %% %%{init:{}}%% ` $$ \\ { } [ ] ( ) | --- * _a_ end wrap: <br/> 😀 \ud800 \uFFFF 価 x'.split(
    ' ',
  );
const NAMES =
  'end graph subgraph style class click o x __a__ _b_ a--b a@b @c www1 Note par title as 1 1st 価格 fa-car constructor'.split(
    ' ',
  );

const awkward = fc.record({
  title: fc
    .array(fc.constantFrom(...PIECES, ' '), { minLength: 1, maxLength: 6 })
    .map((pieces) => pieces.join('').trim())
    .filter(Boolean),
  names: fc.shuffledSubarray(NAMES, { minLength: 7, maxLength: 7 }),
});

function picturesOf({ title, names: [P, Q, A, B, C, K, x] }) {
  const text = `${title}\nwho ${P}, ${Q}\nwhat ID key, ${B} or ${C}\ndo\n${P}: ${A}(ID, ${x}) ${B}(ID, ${K} key, ${A})\n${Q}: ${C}(ID, ${x})\nsayso ${P}: ${x}\nnono ${B} ${C}\n`;
  const protocol = protocolOf(text);
  const event = (role, action) => ({ role, action });
  const scene = sceneOf(protocol, [[event(P, A)], [event(P, B), event(Q, C)]]);
  return { overview: overviewOf(relationsOf(protocol, DEFAULT_LIMITS), [[B, C]]), scene };
}

/** The texts in the picture, or the parser's complaint. */
const readSvg = (svg) =>
  page.evaluate((source) => {
    const parsed = new DOMParser().parseFromString(source, 'image/svg+xml');
    return (
      parsed.querySelector('parsererror')?.textContent ??
      [...parsed.querySelectorAll('text')].map((node) => node.textContent).join('\n')
    );
  }, svg);

/** The text that Mermaid draws, without its spaces, or its complaint. */
const drawMermaid = (diagram) =>
  page.evaluate(async (source) => {
    try {
      document.body.innerHTML = (await globalThis.mermaid.render('picture', source)).svg;
      for (const style of document.body.querySelectorAll('style')) style.remove();
      return document.body.textContent.replace(/\s/g, '');
    } catch (error) {
      return `refused: ${error.message}`;
    }
  }, diagram);

const visible = (title) => title.replace(/[\p{Cs}\uFFFF]/gu, ' ');

test('SVG is well-formed, and has the text as it was written', async () => {
  const property = fc.asyncProperty(awkward, async (words) => {
    const { overview, scene } = picturesOf(words);
    for (const svg of [protocolSvg(await layOut(overview, runDot)), enactmentSvg(scene)]) {
      const lines = (await readSvg(svg)).split('\n');
      expect(lines).toEqual(expect.arrayContaining([visible(words.title), ...words.names.slice(2, 5)]));
    }
  });
  await fc.assert(property, { ...runs(150), examples: [[{ title: 'a]]>b', names: NAMES.slice(0, 7) }]] });
});

test('Mermaid draws each diagram, with the text as it was written', async () => {
  const property = fc.asyncProperty(awkward, async (words) => {
    const { overview, scene } = picturesOf(words);
    const [P, Q, A, B, C, , x] = words.names;
    const title = visible(words.title).replace(/\s/g, '');
    const flowchart = await drawMermaid(protocolMermaid(overview));
    for (const text of [title, `${P}:${A}`, `${P}:${B}`, `${Q}:${C}`, x]) expect(flowchart).toContain(text);
    const sequence = await drawMermaid(enactmentMermaid(scene));
    for (const text of [title, P, Q, `1.${A}`, `2.${B}`, `2.${C}`]) expect(sequence).toContain(text);
  });
  await fc.assert(property, runs(100));
});

test('we warn exactly where Mermaid refuses for the number of edges', async () => {
  for (const count of [500, 501]) {
    const actions = Array.from({ length: count }, (_, index) => `A${index}(ID${index > 0 ? `, A${index - 1}` : ''})`);
    const diagram = protocolMermaid(
      overviewOf(relationsOf(protocolOf(snippet('A1', `P: ${actions.join(' ')}`)), DEFAULT_LIMITS)),
    );
    const isRead = await page.evaluate(
      (source) =>
        globalThis.mermaid.parse(source).then(
          () => true,
          () => false,
        ),
      diagram,
    );
    expect([isRead, mermaidWarning(diagram) === undefined]).toEqual([count === 500, count === 500]);
  }
});

test.each([
  'ConfirmTheAmendedDepartureOfTheGoods',
  'ЗапроситьЕжемесячныйПлатёжУЗаёмщика',
  'ЖДЁМ_ЩЕДРЫХ_ПОЖЕРТВОВАНИЙ',
  'ΕπιβεβαίωσηΠαραγγελίαςΑπόΤονΠρομηθευτή',
  'შეკვეთისდადასტურებამომწოდებლისგან',
])('the name %s fits its box', async (name) => {
  const relations = relationsOf(protocolOf(snippet(name, `P: ${name}(ID)`)), DEFAULT_LIMITS);
  const svg = protocolSvg(await layOut(overviewOf(relations), runDot));
  const room = await page.evaluate(
    ([source, wanted]) => {
      document.body.innerHTML = source;
      const text = [...document.querySelectorAll('text')].find((node) => node.textContent === wanted);
      return text.parentNode.querySelector('rect').getBBox().width - text.getBBox().width;
    },
    [svg, name],
  );
  expect(room).toBeGreaterThan(4);
});
