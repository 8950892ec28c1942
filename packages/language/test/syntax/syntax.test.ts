import { fingerprint } from '@langshaw/core';
import { describe, expect, test } from 'vitest';
import { chain } from '../../../../test/support/families';
import { protocolOf, snippet, TIDY } from '../../../../test/support/texts';
import { analyse } from '../../src/analysis';
import { diagnosticOf } from '../../src/diagnostics/to-lsp';
import { findings, fixed } from '../support';

const meaning = (text) => fingerprint(protocolOf(text));

describe('forms that mean the same', () => {
  test.each(
    Object.entries({
      'a byte-order mark': `\uFEFF${TIDY}`,
      CRLF: TIDY.replaceAll('\n', '\r\n'),
      'line breaks from a slide': TIDY.replaceAll('\n', ' # note\u2028'),
      'other Unicode line breaks': TIDY.replace(/\n/g, (_, at) => '\v\f\u0085\u2029'[at % 4]),
      CR: TIDY.replaceAll('\n', '\r'),
      tabs: TIDY.replaceAll('  ', '\t'),
      'no-break spaces': TIDY.replaceAll(' ', '\u00A0'),
      'blank lines': TIDY.replaceAll('\n', '\n\n \n'),
      'no indentation and no final newline': TIDY.replaceAll('  ', '').trim(),
      'comments everywhere': `# first\n// second\n${TIDY.replaceAll('\n', ' # a (comment\n')}// last`,
      'colons after section words': TIDY.replace(/^(who|what|do|sayso|nono|nogo)/gm, '$1:'),
      'first items on the line of their word': TIDY.replace(/^(do|sayso|nono|nogo)\n/gm, '$1'),
      'sections in another order': TIDY.replace(/(who.*\nwhat.*\n)([^]*)/, '$2$1'),
      'several items on a line': TIDY.replace(/\n {2}(?=Dock: |Rider: Return)/g, ' '),
      'repeated and empty sections': TIDY.replace(', Dock', '\nnono\nwho Dock').replace(
        '  Dock: Refuse',
        'do Dock: Refuse',
      ),
      'line ends in parentheses': TIDY.replace('(ID, Ask, bike, fee)', '(\nID\n, Ask,\nbike, fee\n)'),
      'line ends next to a comma or "or"': TIDY.replace('Rider, Dock', 'Rider,\nDock').replace(' or ', '\nor\n'),
      'trailing commas': TIDY.replace('Rider, Dock', 'Rider, Dock,')
        .replace('ID, fee', 'ID, fee,')
        .replace('Dock: fee', 'Dock: fee,')
        .replace('Unlock Refuse', 'Unlock, Refuse,'),
      'several actions on a line': TIDY.replace('\n  Dock: Refuse', ' Refuse'),
      '"and" for a comma': TIDY.replace('ID, fee', 'ID and fee'),
      'a tight arrow': TIDY.replace(' -/> ', '-/>'),
      'the arrow ↛': TIDY.replace('-/>', '↛'),
      'a key marked in an action': TIDY.replace('ID key', 'ID').replace('Ask(ID', 'Ask(ID key'),
    }),
  )('%s', (_, text) => {
    expect(findings(text)).toEqual([]);
    expect(meaning(text)).toBe(meaning(TIDY));
  });
});

test('the name is free text up to a comment', () => {
  for (const name of ['<img src=x> v1.2: "Hire" 🚲', 'what if', 'do not disturb'])
    expect(protocolOf(TIDY.replace('Bike Hire', `${name}  # note`)).name).toBe(name);
});

test('names may start with a keyword, hold any script and inner dashes, and compare in NFC', () => {
  const { actions } = protocolOf(
    snippet(
      'order',
      'P: document(ID, key-id) 注文(ID, caf\u00E9); Q: order(ID, cafe\u0301); sayso P: key-id, caf\u00E9',
    ),
  );
  expect(actions.map(({ name, attributes }) => [name, ...attributes])).toEqual([
    ['document', 'key-id'],
    ['注文', 'caf\u00E9'],
    ['order', 'caf\u00E9'],
  ]);
});

test('"and" binds tighter than "or", and parentheses group', () => {
  expect(protocolOf(snippet('A or B and C, (A or B) and C', 'P: A(ID) B(ID) C(ID)')).what).toEqual([
    'ID',
    { any: ['A', { all: ['B', 'C'] }] },
    { all: [{ any: ['A', 'B'] }, 'C'] },
  ]);
});

describe('a near miss gets one message, and its fix mends it', () => {
  test.each([
    ['who', 'Who', 'Who', /section words are lower case/],
    ['sayso', 'saysoo', 'saysoo', /Write "sayso"/],
    ['sayso\n', '', 'Rider', /belongs under "sayso"/],
    ['-/>', '->', '->', /The arrow of a "nogo" is "-\/>"/],
    [' -/>', '', 'Return', /Put "-\/>" between/],
    ['Rider > Dock', 'Dock < Rider', '<', /highest first: "Rider > Dock"/],
    ['Rider > Dock', 'Rider ≻ Dock', '≻', /puts ">" between roles/],
    ['Refuse(ID, Ask)', 'Refuse ID, Ask', 'Refuse', /needs its attributes in parentheses/],
    ['(ID, fee)', '(ID, f\u200Bee)', 'f\u200Bee', /invisible U\+200B after "f"/],
    ['(ID, fee)', '(ID, f\u00ADee)', '\u00AD', /The character U\+00AD/],
    ['nono', 'n\u043Eno', 'n\u043Eno', /has "о" \(U\+043E\) in place of "o"/],
    ['Rider > Dock', 'Rider, Dock', ',', /puts ">" between roles/],
    ['(ID, fee)', '[ID, fee]', '[', /round parentheses/],
    ['(ID, fee)', '(ID, fee', '(', /never closed/],
    ['(ID, fee)', '(ID, fee))', ')', /closes nothing/],
    ['(ID, fee)', '(ID fee)', 'fee', /Put a comma between "ID" and "fee"/],
    ['(ID, fee)', '(ID, in fee)', 'in', /BSPL adornment/],
    ['Rider: Ask', 'Rider Ask', 'Rider', /Put a colon/],
    ['Dock: fee', 'Dock fee', 'Dock', /Put a colon/],
    ['Rider, Dock', 'Rider Dock', 'Dock', /Put a comma/],
    ['Return or', 'Return OR', 'OR', /lower case/],
    ['Return or', 'Return ||', '|', /Write "or"/],
    ['Unlock Refuse', 'Unlock and Refuse', 'and', /spaces between/],
    ['Bike Hire', '', 'who', /has no name/],
  ])('%j as %j', (right, wrong, marked, message) => {
    const text = TIDY.replace(right, wrong);
    expect(findings(text)).toEqual([['syntax', marked, expect.stringMatching(message)]]);
    expect(meaning(fixed(text))).toBe(meaning(TIDY));
  });
});

test('a broken line does not disturb the lines after it', () => {
  const text = TIDY.replace('Ask(ID, bike)', 'Ask(ID, (bike,').replace('Dock: fee', 'Dok: fee');
  expect(findings(text).map(([code, marked]) => [code, marked])).toEqual([
    ['syntax', '('],
    ['unknown-role', 'Dok'],
  ]);
  expect(analyse(text).protocol.actions.map(({ name }) => name)).toEqual(['Unlock', 'Refuse', 'Return']);
});

test.each([
  ['empty', '', 'syntax', /no protocol here yet/],
  ['binary', '\x7fELF\x02\x01\0\0', 'syntax', /binary data/],
  [
    'prose',
    'Dear all,\nwho is coming to the meeting on Monday, and what shall we bring along for the long afternoon?\nRegards',
    'syntax',
    /not a Langshaw protocol/,
  ],
  ['BSPL', 'Hire {\n roles A, B\n parameters out ID key\n A -> B: m[out ID]\n}', 'syntax', /This is BSPL/],
  ['truncated', TIDY.slice(0, TIDY.indexOf('\ndo')), 'syntax', /needs "do"/],
  ['over 2 MB', TIDY + '#'.repeat(2 ** 21), 'too-large', /over 2 MB/],
  ['over 10,000 actions', chain(10_001), 'too-large', /10,000 actions/],
  ['over 300,000 words and marks', snippet('A', `P: A(ID${', x'.repeat(150_000)})`), 'too-large', /300,000 words/],
  [
    'parentheses that would overflow the stack',
    snippet('A', `P: A(ID, ${'('.repeat(100_000)}`),
    'too-large',
    /nested more than 100/,
  ],
  [
    'over 100 parentheses',
    snippet(`${'('.repeat(101)}A${')'.repeat(101)}`, 'P: A(ID)'),
    'too-large',
    /nested more than 100/,
  ],
])('a text that is %s gets one refusal', (_, text, code, message) => {
  expect(analyse(text)).toMatchObject({
    verifiable: false,
    findings: [{ code, message: expect.stringMatching(message) }],
  });
});

test('a text at the limits is read', () => {
  expect(protocolOf(chain(10_000)).actions).toHaveLength(10_000);
  expect(protocolOf(snippet(`${'('.repeat(100)}A${')'.repeat(100)}`, 'P: A(ID)')).what).toEqual(['ID', 'A']);
});

test.each(['\n', '\r\n', '\r'])('ranges stay right after a byte-order mark, emoji, wide letters and %j', (eol) => {
  const source = analyse(`\uFEFFHire 🚲\nwho 𝒫\nwhat ID key # 🎉\ndo 𝒫: 𝒜(ID, oops)`.replaceAll('\n', eol));
  expect(diagnosticOf(source, source.findings[0]).range).toEqual({
    start: { line: 3, character: 14 },
    end: { line: 3, character: 18 },
  });
});

test.each(['NoGo', 'Nono', 'SaySo', 'Do', 'roles', 'no-go'])(
  'an action may be called %s, also alone on a line',
  (name) => {
    const text = `T\nwho P\nwhat ID key\n  ${name}\ndo\n  P: Go(ID)\n  P: ${name}(ID, Go)\n`;
    expect([findings(text), protocolOf(text).what]).toEqual([[], ['ID', name]]);
    expect(findings(`${text}nono\n  ${name}\n`)).toEqual([
      ['syntax', name, expect.stringMatching(/needs two actions/)],
    ]);
  },
);

describe('a file holds one protocol', () => {
  const other = (title) => `${title}\nwho C\nwhat K key, W\ndo\n  C: V(K) W(K, V)\n`;
  const endings = [
    '',
    'nono\n  Ask Return\n',
    'who Spare\n',
    'what Ask\n',
    'do Dock: Wave(ID, Ask)\n',
    'sayso Dock: ID\n',
  ];

  test.each(['Second', 'Second Protocol', 'Ask Again', 'v2: the (new) one', 'Bike Hire'])(
    'the title %j gets one error',
    (title) => {
      for (const ending of endings) {
        expect(findings(TIDY + ending + other(title))).toEqual([
          ['syntax', title, expect.stringMatching(/a file holds one protocol/)],
        ]);
      }
    },
  );

  test('repeated sections with no title between still add up', () => {
    expect(protocolOf(`${TIDY}nono\n  Ask Return\n${other('')}`).roles).toEqual(['Rider', 'Dock', 'C']);
  });
});
