import { expect, test } from 'vitest';
import { EXAMPLES, TIDY } from '../../../test/support/texts';
import { analyse } from '../src/analysis';
import { CODES, sortAndCap } from '../src/finding';
import { checkNames } from '../src/validation/names';
import { nearest } from '../src/validation/spelling';
import { validate } from '../src/validation/validate';
import { findings, fixed } from './support';

test('the examples have no static finding', () => {
  expect(Object.values(EXAMPLES).flatMap(findings)).toEqual([]);
});

test.each([
  ['Rider: Return', 'Ryder: Return', 'unknown-role', 'Ryder', 'Change to "Rider"'],
  ['Dock: Refuse', 'Warden: Refuse', 'unknown-role', 'Warden', 'Declare the role Warden'],
  ['Rider, Dock', 'Rider, Dock, Rider', 'duplicate-name', 'Rider', 'Remove the second Rider'],
  ['Rider > Dock', 'Rider > Dock > Rider', 'duplicate-name', 'Rider', 'Remove the second Rider'],
  ['ID key', 'ID', 'missing-key', 'ID', 'Make ID the key'],
  ['Return(ID, fee)', 'Return(fee)', 'missing-key', 'Return', 'Add ID to Return'],
  ['Return(ID, fee)', 'Return(Trip key, fee)', 'disjoint-keys', 'fee', 'Add ID to Return'],
  ['Rider > Dock: bike', 'Rider: bike\n  Dock: bike', 'duplicate-sayso', 'bike', 'Merge into "Rider > Dock: bike"'],
  ['Dock: fee', 'Dock: fee, Unlock', 'sayso-on-action', 'Unlock', 'Remove the sayso over Unlock'],
  ['  Dock: fee\n', '', 'missing-sayso', 'fee', 'Give Dock sayso over fee'],
  ['Return(ID, fee)', 'Return(ID, fees)', 'missing-sayso', 'fees', 'Change to "fee"'],
  ['Return or', 'Retrun or', 'unknown-name', 'Retrun', 'Change to "Return"'],
  ['Return(ID, fee)', 'Return(ID, fee or Unlok)', 'unknown-name', 'Unlok', 'Change to "Unlock"'],
  ['-/> Return', '-/> Returning', 'unknown-action', 'Returning', 'Change to "Return"'],
  ['Unlock Refuse', 'Unlock Refuse Zzz', 'unknown-action', 'Zzz', 'Remove the conflict with Zzz'],
  ['Refuse(ID, Ask)', 'Refuse(Ask)', 'inherited-key', 'Refuse', 'Add ID to Refuse'],
  ['Rider, Dock', 'Rider, Dock, Idler', 'no-effect', 'Idler', 'Remove it'],
  ['Dock: fee', 'Dock: fee, colour', 'no-effect', 'colour', 'Remove it'],
  ['Unlock Refuse', 'Unlock Refuse\n  Refuse Unlock', 'no-effect', 'Refuse Unlock', 'Remove it'],
  ['Unlock Refuse', 'Unlock Refuse\n  Ask Ask', 'no-effect', 'Ask', 'Remove it'],
  ['Refuse -/> Return', 'Ask -/> Ask', 'no-effect', 'Ask -/> Ask', 'Remove it'],
  ['Refuse -/> Return', 'Refuse -/> Return\n  Refuse -/> Return', 'no-effect', 'Refuse -/> Return', 'Remove it'],
])('%j as %j is %s on %j, mended by %j', (right, wrong, code, marked, title) => {
  for (const eol of ['\n', '\r\n']) {
    const text = TIDY.replace(right, wrong).replaceAll('\n', eol);
    expect(findings(text)).toEqual([[code, marked, expect.any(String)]]);
    expect(analyse(text).verifiable).toBe(!CODES[code].stops);
    expect(findings(fixed(text, title))).toEqual([]);
    expect(new Set(fixed(text, title).match(/\r?\n/g))).toEqual(new Set([eol]));
  }
});

test('an action declared twice points at the first', () => {
  const text = TIDY.replace('\nsayso', '  Dock: Ask(ID)\nsayso');
  expect(analyse(text).findings).toMatchObject([
    {
      code: 'duplicate-name',
      span: { offset: text.lastIndexOf('Ask') },
      related: [{ span: { offset: text.indexOf('Ask') } }],
    },
  ]);
});

test('granting a sayso adds the section where there is none', () => {
  expect(fixed('T\nwho P\nwhat ID key\ndo\n\tP: A(ID, x) # note')).toBe(
    'T\nwho P\nwhat ID key\ndo\n\tP: A(ID, x) # note\n\nsayso\n\tP: x\n',
  );
});

test('a check that throws takes down no other, and stops verification', () => {
  const broken = () => {
    throw new Error('boom');
  };
  expect(
    validate(analyse(TIDY.replace('Rider: Ask', 'Ryder: Ask')), [broken, checkNames]).map(({ code }) => code),
  ).toEqual(['internal-error', 'unknown-role']);
  expect(CODES['internal-error'].stops).toBe(true);
});

test('findings are capped, and warnings give way to errors', () => {
  const idle = Array.from({ length: 150 }, (_, index) => `Idle${index}`).join(', ');
  const shown = sortAndCap(
    analyse(TIDY.replace('Rider, Dock', `Rider, Dock, ${idle}`).replace('  Dock: fee\n', '')).findings,
  );
  expect(shown).toHaveLength(101);
  expect(shown.slice(-2)).toMatchObject([
    { code: 'missing-sayso' },
    { code: 'too-many-problems', message: expect.stringMatching(/^51 more/) },
  ]);
});

test('a slip is taken for a misspelling, and a rhyme is not', () => {
  expect(['bake', 'ake', 'Vake', 'aBke', 'cake'].map((word) => nearest(word, ['Bake']))).toEqual([
    'Bake',
    'Bake',
    'Bake',
    'Bake',
    undefined,
  ]);
});
