import { DEFAULT_LIMITS, overviewOf, relationsOf } from '@langshaw/core';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { EXAMPLES, protocolOf, snippet, TIDY } from '../../../test/support/texts';
import { DEEP_KEYS, protocols, runs } from '../../core/test/support/arbitrary';
import { Exhaustive } from '../../core/test/support/exhaustive';
import { plainRelations } from '../../core/test/support/relations';
import { layOut as layOutWith, protocolMermaid, protocolSvg } from '../src';
import { samplesOf } from '../src/geometry';
import { runDot } from '../src/graphviz';

const overviewFor = (protocol, unsafePairs = []) => overviewOf(relationsOf(protocol, DEFAULT_LIMITS), unsafePairs);
const overview = (text, unsafePairs = []) => overviewFor(protocolOf(text), unsafePairs);
const layOut = (drawn) => layOutWith(drawn, runDot);
const arrowsOf = (text) =>
  overview(text).arrows.map(({ from, to, attributes }) => `${from} ${to} ${attributes}`.trim());
const overlap = (a, b) =>
  Math.abs(a.x - b.x) < (a.width + b.width) / 2 && Math.abs(a.y - b.y) < (a.height + b.height) / 2;

describe('the overview', () => {
  test('an arrow carries its attribute, and one that a chain implies is left out', () => {
    expect(arrowsOf(snippet('C', 'P: A(ID, x); Q: B(ID, x); R: C(ID, x, B); sayso P: x'))).toEqual(['A B x', 'B C']);
  });

  test('an or is one choice, which the actions that wait for it share', () => {
    const { junctions, arrows } = overview(snippet('C', 'P: A(ID); P: B(ID); Q: C(ID, A or B); R: D(ID, A or B)'));
    const [{ id, kind }] = junctions;
    expect([junctions.length, kind]).toEqual([1, 'or']);
    expect(arrows.map(({ from, to }) => [from, to])).toEqual([
      ['A', id],
      ['B', id],
      [id, 'C'],
      [id, 'D'],
    ]);
  });

  test('each line is borne out by an enactment, each junction leads somewhere, and dead actions are marked', () => {
    const property = fc.property(protocols({ maxActions: 6, secondKey: 0 }), (protocol) => {
      const plain = new Exhaustive(protocol);
      const states = plain.states();
      const claims = [...plainRelations(plain, states).claims].map((claim) => claim.split(' ').slice(0, 3).join(' '));
      const { actions, arrows, junctions, conflicts } = overviewFor(protocol);
      const isJunction = (name) => junctions.some(({ id }) => id === name);
      const targetsOf = ({ to }) =>
        isJunction(to) ? arrows.filter(({ from }) => from === to).flatMap(targetsOf) : [to];
      const dead = actions.filter(({ name }) => !states.flat().some(({ action }) => action.name === name));
      expect(actions.filter(({ isDead }) => isDead)).toEqual(dead);
      for (const arrow of arrows) {
        expect(targetsOf(arrow)).not.toEqual([]);
        for (const target of targetsOf(arrow)) {
          expect(arrow.isInVain).toBe(dead.some(({ name }) => name === target));
          if (!arrow.isInVain && !isJunction(arrow.from)) expect(claims).toContain(`enables ${arrow.from} ${target}`);
        }
      }
      const dominance = conflicts
        .filter(({ kind }) => kind === 'dominance')
        .map(({ from, to }) => `dominates ${from} ${to}`);
      expect(new Set(dominance)).toEqual(new Set(claims.filter((claim) => claim.startsWith('dominates'))));
    });
    fc.assert(property, runs(150));
  });

  test('it marks openers, the actions that meet what, scopes, and each kind of conflict', () => {
    const { actions, conflicts } = overview(EXAMPLES['building-permit'], [['GiveUp', 'Issue']]);
    const namesOf = (isChosen) => actions.filter(isChosen).map(({ name }) => name);
    expect(namesOf(({ needs }) => needs.length === 0)).toEqual(['Apply']);
    expect(namesOf(({ meetsWhat }) => meetsWhat)).toEqual(['GiveUp', 'Refuse', 'Certify']);
    expect(namesOf(({ scope }) => scope.includes('Plot'))).toEqual(['Notify', 'Consent', 'Object', 'Answer']);
    expect(conflicts.map(({ kind, from, to }) => `${kind} ${from} ${to}`)).toEqual([
      'unsafe GiveUp Issue',
      'nono Consent Object',
      'nono Issue Refuse',
      'nono Pass Fail',
      'dominance FixVisit AskVisit',
    ]);
  });
});

describe('the layout', () => {
  async function expectClear(drawn) {
    const layout = await layOut(drawn);
    const boxes = layout.actions.map(({ box }) => box);
    const { left, top, width, height } = layout.frame;
    const isInFrame = ({ x, y }) => x > left && x < left + width && y > top && y < top + height;
    expect(boxes.filter((box) => boxes.some((other) => other !== box && overlap(box, other)))).toEqual([]);
    expect(boxes.every(isInFrame)).toBe(true);
    for (const { from, to, points } of [...layout.arrows, ...layout.conflicts]) {
      const dots = samplesOf(points, 30).map((point) => ({ ...point, width: -2, height: -2 }));
      const crossed = layout.actions.filter(
        ({ name, box }) => name !== from && name !== to && dots.some((dot) => overlap(box, dot)),
      );
      expect(crossed.map(({ name }) => `${from} to ${to} passes behind ${name}`)).toEqual([]);
      expect(dots.every(isInFrame)).toBe(true);
      const target = layout.actions.find(({ name }) => name === to);
      if (target) expect(overlap(target.box, { ...points.at(-1), width: 9, height: 9 })).toBe(true);
    }
    expect(protocolSvg(layout)).not.toMatch(/NaN|undefined/);
  }

  test('on any protocol, no boxes overlap, no line passes behind one, and all lies in the frame', async () => {
    const shapes = [protocols({ maxActions: 12, conflicts: 2 }), protocols({ secondKey: 1, keySets: DEEP_KEYS })];
    await fc.assert(
      fc.asyncProperty(fc.oneof(...shapes), (protocol) => expectClear(overviewFor(protocol))),
      runs(100),
    );
    for (const text of Object.values(EXAMPLES)) await expectClear(overview(text));
  });

  test('arrows lead down', async () => {
    const { arrows } = await layOut(overview(EXAMPLES['building-permit']));
    expect(arrows.filter(({ points }) => points[0].y >= points.at(-1).y)).toEqual([]);
  });

  test('a box has room for wide characters', async () => {
    const [, { box }] = (await layOut(overview(snippet('A', 'P: A(ID); Q: 注文を確認する担当者(ID, A)')))).actions;
    expect(box.width).toBeGreaterThan(10 * 12.5);
  });

  test('names that are properties of every object do no harm', async () => {
    const { actions } = await layOut(overview(snippet('valueOf', 'P: constructor(ID); Q: valueOf(ID, constructor)')));
    expect(actions[0].box.y).toBeLessThan(actions[1].box.y);
  });
});

test('an action that happens for one binding says so in its box, in SVG and in Mermaid', async () => {
  const tender = overview(EXAMPLES.tender);
  expect(protocolSvg(await layOut(tender))).toContain('>Council, one Quote</text>');
  expect(protocolMermaid(tender)).toContain('Council: Accept, one Quote');
});

test('the title stays text in SVG and in Mermaid', async () => {
  const hostile = overview(TIDY.replace('Bike Hire', '<script>x</script> & co'));
  expect(protocolSvg(await layOut(hostile))).toContain('&lt;script>x&lt;/script> &amp; co');
  expect(protocolMermaid(hostile)).toContain('accTitle: #60;script#62;x#60;/script#62; #38; co\n');
});

test('Mermaid has the actions, the arrows and the conflicts', () => {
  expect(protocolMermaid(overview(TIDY))).toBe(`flowchart TD
  accTitle: Bike Hire
  a_Ask("Rider: Ask")
  a_Unlock("Dock: Unlock")
  a_Refuse[["Dock: Refuse"]]
  a_Return[["Rider: Return"]]
  start((start)) --> a_Ask
  a_Ask --> a_Unlock
  a_Ask --> a_Refuse
  a_Unlock -->|"fee"| a_Return
  a_Unlock x-.-x|nono| a_Refuse
  a_Refuse -.-x|nogo| a_Return
`);
});

test('a new action changes no other line of the Mermaid', () => {
  const text = EXAMPLES['building-permit'];
  const [before, after] = [text, text.replace('do\n', 'do\n  Owner: Wonder(Case, Apply)\n')].map((version) =>
    protocolMermaid(overview(version)).split('\n'),
  );
  expect(after.filter((line) => !line.includes('Wonder'))).toEqual(before);
});
