import { sceneOf, verify } from '@langshaw/core';
import { expect, test } from 'vitest';
import { protocolOf, snippet } from '../../../test/support/texts';
import { enactmentMermaid, enactmentSvg } from '../src';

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
