import { sceneOf, transcript, verify } from '@langshaw/core';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { protocolOf, snippet } from '../../../test/support/texts';
import { runs } from '../../core/test/support/arbitrary';
import { enactmentMermaid, enactmentSvg, routeLaneArrows } from '../src';

const protocol = protocolOf(
  snippet('A or B', 'R: S(ID); P: A(ID, S); Q: B(ID, S); nono A B').replace('Test', '<img src=x>; & co'),
);
const scene = sceneOf(protocol, verify(protocol).safety.violations[0].steps);

test('Mermaid has a lane for each role, joint steps side by side, and the name as text', () => {
  expect(enactmentMermaid(scene)).toBe(`sequenceDiagram
  title #60;img src=x#62;#59; #38; co
  participant R1 as P
  participant R2 as Q
  participant R3 as R
  Note over R3: 1. S<br/>binds ID
  par at once
    Note over R1: 2. A
  and
    Note over R2: 2. B
  end
  Note over R1,R3: Unsafe: A and B both happen, against the nono on line 8.
`);
});

test('SVG draws each action and the breach, and keeps the name as text', () => {
  const picture = enactmentSvg(scene);
  expect(new Set(picture.match(/<\w+/g))).toEqual(new Set(['<svg', '<rect', '<path', '<text']));
  expect(picture).toContain('>&#60;img src=x&#62;; &#38; co</text>');
  expect([picture.match(/rx="4"/g).length, picture.includes('✕ nono, line 8'), /NaN|undefined/.test(picture)]).toEqual([
    3,
    true,
    false,
  ]);
});

test.each([transcript, enactmentMermaid, enactmentSvg])(
  'an export ends with the verdict that it is given: %o',
  (print) => {
    const complete = sceneOf(protocolOf(snippet('A', 'P: A(ID)')), [[{ role: 'P', action: 'A' }]]);
    expect(print(complete)).toContain('Complete');
    const exported = print(complete, { sentences: ['Violated.', 'Blame P.'], isBad: true });
    expect(exported).toMatch(/Violated\.[^]*Blame P\./);
    expect(exported).not.toContain('Complete');
  },
);

test('no arrow of the lanes passes behind a card, or leaves the lanes', () => {
  const [WIDTH, HEIGHT, MARGIN] = [100, 90, 10];
  const places = fc.uniqueArray(fc.tuple(fc.nat(4), fc.nat(6), fc.nat(1)), { minLength: 2, selector: String });
  fc.assert(
    fc.property(places, (chosen) => {
      const cards = chosen.map(([lane, row, place]) => {
        const [left, top] = [lane * WIDTH + MARGIN, row * HEIGHT + 6 + place * 40];
        return { lane, rowTop: row * HEIGHT, left, right: left + WIDTH - 2 * MARGIN, top, bottom: top + 20 + 3 * lane };
      });
      const arrows = cards.flatMap((from) => cards.filter((to) => to.rowTop > from.rowTop).map((to) => ({ from, to })));
      for (const points of routeLaneArrows(arrows, cards, MARGIN)) {
        for (const [index, b] of points.slice(1).entries()) {
          const [left, right] = [points[index].x, b.x].sort((p, q) => p - q);
          const [top, bottom] = [points[index].y, b.y].sort((p, q) => p - q);
          const passed = cards.filter((c) => c.left < right && left < c.right && c.top < bottom && top < c.bottom);
          expect({ passed, isInside: left >= 0 && right <= 5 * WIDTH }).toEqual({ passed: [], isInside: true });
        }
      }
    }),
    runs(100),
  );
});
