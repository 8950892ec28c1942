import fc from 'fast-check';
import { EmptyFileSystem, URI } from 'langium';
import { runs } from '../../../core/test/support/arbitrary';
import { expect, test } from 'vitest';
import { EXAMPLES, snippet, TIDY } from '../../../../test/support/texts';
import { analyse, analysisOf } from '../../src/analysis';
import { CODES, sortAndCap } from '../../src/finding';
import { createLangshawServices } from '../../src/lsp/module';
import { nearest } from '../../src/spelling';
import { checks } from '../../src/validation/registry';
import { damagedTexts } from '../arbitrary';
import { findings, fixed, services } from '../support';

async function built(text, language = services) {
  const document = language.shared.workspace.LangiumDocumentFactory.fromString(text, URI.parse('memory:/built.lsh'));
  await language.shared.workspace.DocumentBuilder.build([document], { validation: true });
  return analysisOf(document, document.diagnostics);
}

test('the document builder and the synchronous analysis find the same', async () => {
  const essence = (analysis) =>
    analysis.findings.map(({ code, message, span }) => [code, message, span.offset, span.end]);
  const agree = async (text) => void expect(essence(await built(text))).toEqual(essence(analyse(text)));
  await fc.assert(fc.asyncProperty(damagedTexts(), agree), runs(300));
});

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
  ['Rider, Dock', 'Rider, Dock, Idler', 'no-effect', 'Idler', 'Remove the role Idler'],
  ['Dock: fee', 'Dock: fee, colour', 'no-effect', 'colour', 'Remove the sayso over colour'],
  ['Unlock Refuse', 'Unlock Refuse\n  Refuse Unlock', 'no-effect', 'Refuse Unlock', 'Remove the repeated nono'],
  ['Unlock Refuse', 'Unlock Refuse\n  Ask Ask', 'no-effect', 'Ask', 'Remove the conflict of Ask with itself'],
  ['Refuse -/> Return', 'Ask -/> Ask', 'no-effect', 'Ask -/> Ask', 'Remove "Ask -/> Ask"'],
  [
    'Refuse -/> Return',
    'Refuse -/> Return\n  Refuse -/> Return',
    'no-effect',
    'Refuse -/> Return',
    'Remove "Refuse -/> Return"',
  ],
  ['Refuse -/> Return', 'Return -/> Ask', 'no-effect', 'Return -/> Ask', 'Remove "Return -/> Ask"'],
  ['Return or Refuse', 'Return or Refuse or Return', 'no-effect', 'Return', 'Remove the second Return'],
  ['Return or Refuse', 'Return or Refuse\nwhat ID', 'no-effect', 'ID', 'Remove the second ID'],
  ['(ID, Ask)', '(ID, Ask or Ask)', 'no-effect', 'Ask', 'Remove the second Ask'],
  ['(ID, Ask)', '(ID, Ask, (Ask))', 'no-effect', 'Ask', 'Remove the second Ask'],
  ['(ID, Ask)', '(ID, Ask, Rider)', 'missing-sayso', 'Rider', 'Remove Rider'],
  ['Refuse(ID, Ask)', 'Refuse(ID, fee)', 'early-action', 'Refuse', 'Make Refuse wait for Unlock'],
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

test("Langium's hooks run before and after the checks", async () => {
  const language = createLangshawServices(EmptyFileSystem);
  const registry = language.validation.ValidationRegistry;
  const calls = [];
  registry.registerAfterDocument(() => void calls.push('after'));
  registry.register({ WhoSection: () => void calls.push('check') });
  registry.registerBeforeDocument(() => void calls.push('before'));
  await built(TIDY, language);
  expect(calls).toEqual(['before', 'check', 'after']);
});

test('a check that throws takes down no other, and stops verification', async () => {
  const language = createLangshawServices(EmptyFileSystem);
  const broken = () => {
    throw new Error('boom');
  };
  language.validation.ValidationRegistry.register({ WhoSection: checks(broken) });
  const analysis = await built(TIDY.replace('-/> Return', '-/> Retrun'), language);
  expect([analysis.verifiable, analysis.findings.map(({ code }) => code)]).toEqual([
    false,
    ['internal-error', 'unknown-action'],
  ]);
});

test.each([
  ['(ID, Ask)', '(ID, Ask, Rider)', /^Rider is a role, not an attribute/],
  ['(ID, Ask)', '(ID, Ask or Rider)', /^Rider is a role, not an action or an attribute/],
  ['Return or', 'Rider or', /^Rider is a role, not an action or an attribute/],
  ['Unlock Refuse', 'Unlock Rider', /^Rider is a role, not an action/],
  ['Dock: fee', 'Dock: fee, Rider', /^Rider is a role, not an attribute/],
  ['Dock: fee', 'Unlock: fee', /^Unlock is an action, not a role/],
])('a name of the wrong kind is told what it is: %j as %j', (right, wrong, message) => {
  expect(findings(TIDY.replace(right, wrong)).map((finding) => finding[2])).toEqual([expect.stringMatching(message)]);
});

test('removing a repeated key keeps its mark', () => {
  const text = TIDY.replace('ID key', 'ID').replace('Ask(ID', 'Ask(ID, ID key');
  expect(fixed(text)).toBe(text.replace('ID, ID key', 'ID key'));
});

test.each([
  ['B or ID', 'P: A(ID); Q: B(ID, A); R: C(ID, B)', 'B or ID'],
  ['A or B', 'P: A(ID) B(ID); Q: C(ID, A); R: D(ID, B)', 'A or B'],
  ['A', 'P: A(ID); Q: B(ID, A); R: C(ID, B)', 'ID key, A'],
  ['A or B', 'P: A(ID) D(ID); Q: B(ID, A); R: C(ID, B)', undefined],
])('"what %s" with %j is vacuous at %j', (what, body, marked) => {
  expect(findings(snippet(what, body))).toEqual(
    marked ? [['vacuous-what', marked, expect.stringMatching(/^Any first action/)]] : [],
  );
});

test.each([
  ['actions that can all open', 'P: A(ID, x); Q: B(ID, x); R: C(ID, B); sayso P > Q: x'],
  ['an opener that is merely written late', 'Q: B(ID, x); P: A(ID, x); R: C(ID, B); sayso P: x'],
  ['a nogo on later bindings', 'P: A(ID, K key); Q: B(ID, A); R: C(ID, B); nogo B -/> A'],
  ['a nogo whose source has another way', 'P: A(ID) B(ID); Q: C(ID, A or B); R: D(ID, C); nogo C -/> A'],
  [
    'an attribute whose two homes a nono keeps apart',
    'R: S(ID); P: B(ID, K key, S, x); Q: C(ID, S, x); sayso P > Q: x; nono B C',
  ],
])('there is no trap in %s', (_, body) => {
  expect(findings(snippet('C', body))).toEqual([]);
});

test.each(['Add K to C', 'Wait for B in place of x'])(
  'an attribute with a value for each binding is mended by %j',
  (title) => {
    const text = snippet('C', 'P: A(ID); Q: B(ID, K key, A, x); R: C(ID, x); sayso Q: x');
    expect(findings(text)).toEqual([['ambiguous-attribute', 'x', expect.stringMatching(/^Each K has its own x/)]]);
    expect(findings(fixed(text, title))).toEqual([]);
  },
);

test('a nono of an action with itself does not mean "only one"', () => {
  const [[, , message]] = findings(snippet('C', 'P: A(ID); Q: B(ID, K key, A); R: C(ID, B); nono B B'));
  expect(message).toMatch(/B happens once for each K, and a nono cannot limit it to one in all/);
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

test('an inner action that can only repeat a value of the outer one is told so', () => {
  const body = 'P: A(ID, x); P: B(ID, K key, A, x); Q: C(ID, x); R: D(ID, C); sayso P: x';
  expect(findings(snippet('C', body))).toEqual([['fixed-value', 'x', expect.stringContaining('B can never bind x')]]);
});

test.each([
  ['a second protocol', (text: string) => `${text}\n${text}`],
  ["the protocol's name as an action", (text: string) => text.replace('B(ID, A)', `B(ID, A, ${text.split('\n')[0]})`)],
])('%s is told that there is no composition', (_, change) => {
  const text = change(snippet('B', 'P: A(ID); Q: B(ID, A)'));
  expect(findings(text).map(([, , message]) => message)).toContainEqual(expect.stringContaining('no composition'));
});
