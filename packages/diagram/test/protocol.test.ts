import { overviewOf } from '@langshaw/core';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { EXAMPLES, protocolOf, snippet, TIDY } from '../../../test/support/texts';
import { protocols, runs } from '../../core/test/support/arbitrary';
import { layOut, protocolMermaid, protocolSvg } from '../src';

const overview = (text, unsafePairs = []) => overviewOf(protocolOf(text), unsafePairs);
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
  test('on any protocol, no two actions overlap, and all lie in the frame', () => {
    const property = fc.property(protocols(), (protocol) => {
      const layout = layOut(overviewOf(protocol));
      const boxes = layout.actions.map(({ box }) => box);
      const { left, top, width, height } = layout.frame;
      expect(boxes.filter((box) => boxes.some((other) => other !== box && overlap(box, other)))).toEqual([]);
      expect(boxes.filter(({ x, y }) => !(x > left && x < left + width && y > top && y < top + height))).toEqual([]);
      expect(protocolSvg(layout)).not.toMatch(/NaN|undefined/);
    });
    fc.assert(property, runs(150));
  });

  test('arrows lead down, and an edit of a conflict moves no action', () => {
    const text = EXAMPLES['building-permit'];
    const [before, after] = [text, `${text}  Pay Appeal\n`].map((version) => layOut(overview(version)));
    expect(before.arrows.filter(({ points }) => points[0].y >= points.at(-1).y)).toEqual([]);
    expect(after.actions).toEqual(before.actions);
  });

  test('a conflict between neighbours is a line, and one that would cut across the graph is two tags', () => {
    const { conflicts } = layOut(overview(EXAMPLES['building-permit']));
    const tagsOf = (name) => conflicts.find(({ from }) => from === name).strokes.map(({ tag }) => tag?.text);
    expect(tagsOf('Consent')).toEqual([undefined]);
    expect(tagsOf('GiveUp')).toEqual(['Issue', 'GiveUp']);
  });

  test('a box has room for wide characters', () => {
    const [, { box }] = layOut(overview(snippet('A', 'P: A(ID); Q: 注文を確認する担当者(ID, A)'))).actions;
    expect(box.width).toBeGreaterThan(10 * 12.5);
  });

  test('names that are properties of every object do no harm', () => {
    const { actions } = layOut(overview(snippet('valueOf', 'P: constructor(ID); Q: valueOf(ID, constructor)')));
    expect(actions[0].box.y).toBeLessThan(actions[1].box.y);
  });
});

test('the title stays text in SVG and in Mermaid', () => {
  const hostile = overview(TIDY.replace('Bike Hire', '<script>x</script> & co'));
  expect(protocolSvg(layOut(hostile))).toContain('&lt;script>x&lt;/script> &amp; co');
  expect(protocolMermaid(hostile)).toContain('accTitle: #60;script#62;x#60;/script#62; #38; co\n');
});

test('Mermaid has the actions, the arrows and the conflicts', () => {
  expect(protocolMermaid(overview(TIDY))).toBe(`flowchart TD
  accTitle: Bike Hire
  a1("Rider: Ask")
  a2("Dock: Unlock")
  a3[["Dock: Refuse"]]
  a4[["Rider: Return"]]
  start((start)) --> a1
  a1 --> a2
  a1 --> a3
  a2 -->|"fee"| a4
  a2 x-.-x|nono| a3
  a3 -.-x|nogo| a4
`);
});
