import { isSafeAndLive, undecided, verify } from '@langshaw/core';
import { describe, expect, test } from 'vitest';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { EXAMPLES, snippet, TIDY } from '../../../test/support/texts';
import { analyse } from '../src/analysis';
import { completions } from '../src/features/completion';
import { hover } from '../src/features/hover';
import { inlayHints } from '../src/features/inlay-hints';
import { definition, highlights, references, rename } from '../src/features/navigation';
import { foldingRanges, outline } from '../src/features/outline';
import { LEGEND, semanticTokens } from '../src/features/semantic-tokens';
import { PROTOCOL_SNIPPET } from '../src/template';
import { at } from './support';

const LOAN = EXAMPLES['library-loan'];
const mark = (text, marked) => text.replace(marked.replace('§', ''), marked);

describe('hover', () => {
  const shown = (text, marked, verification = undefined) =>
    hover(...at(mark(text, marked)), verification)?.contents.value;

  test('on an action', () => {
    expect(shown(LOAN, 'O§ffer(ID')).toMatchInlineSnapshot(`
      "Action \`Offer\`, performed by \`Librarian\`

      - **Waits for** \`book\`
      - **Enabled by** \`Request\` (through \`book\`)
      - **Enables** \`Confirm\`; \`Lend\` (by a chain through \`Confirm\`)
      - **Dominates** \`Propose\` (on \`day\`, while unbound)"
    `);
    expect(shown(LOAN, 'With§draw(ID')).toMatchInlineSnapshot(`
      "Action \`Withdraw\`, performed by \`Reader\`

      - **Waits for** \`Request\`
      - **Enabled by** \`Request\`
      - **Blocked by** \`Lend\` (nono, line 22)
      - **Hampers** \`Lend\` (nono, line 22); \`Confirm\`, \`Offer\` (on the way to \`Lend\`)"
    `);
    expect(shown(LOAN, '§Propose(')).toContain('**Dominated by** `Offer` (on `day`, while unbound)');
  });

  test('on an attribute, a key, a role and a keyword', () => {
    expect(shown(LOAN, ': b§ook')).toMatchInlineSnapshot(`
      "Attribute \`book\`

      - **Sayso** \`Reader\`
      - **Keys** \`ID\`
      - **Can be bound by** \`Reader\` (in \`Request\`)
      - **Awaited by** \`Librarian\` (in \`Offer\`); \`Depot\` (in \`Lend\`)"
    `);
    expect(shown(LOAN, '§ID key')).toMatch(/^Key `ID`. Any role may bind it./);
    expect(shown(LOAN, '§Librarian,')).toBe(
      'Role `Librarian`\n\n- **Performs** `Offer`\n- **Has sayso over** `day` (`Librarian > Reader`)',
    );
    expect(shown(LOAN, '\nn§ono')).toContain('must never both happen');
    expect(shown(LOAN, 'Lend §or')).toContain('One side must be bound');
  });

  test('on a nono pair says why it is safe, and only once that is verified', () => {
    const text = `${LOAN}  Confirm Withdraw\n`;
    expect(shown(text, '§Confirm Withdraw', verify(analyse(text).protocol))).toMatch(
      /^\*\*Safe\*\* with `Withdraw`: Reader performs both/,
    );
    for (const verification of [undefined, undecided('time')])
      expect(shown(text, '§Confirm Withdraw', verification)).not.toContain('Safe');
    expect(shown(LOAN, '§Withdraw Lend', verify(analyse(LOAN).protocol))).not.toContain('Safe');
  });

  test('keeps a name with underscores as text', () => {
    const text = snippet('A or B', 'P: A(ID) B(ID); nono A B').replaceAll('P', '__P__');
    expect(shown(text, 'nono §A', verify(analyse(text).protocol))).toContain('\\_\\_P\\_\\_ performs both');
  });

  test('works beside a broken line, and says nothing of the name or a comment', () => {
    expect(shown(LOAN.replace('Depot: due', 'Depot due'), 'O§ffer(ID')).toContain('**Dominates**');
    expect([shown(LOAN, 'Libr§ary Loan'), shown(LOAN, 'the De§pot can')]).toEqual([undefined, undefined]);
  });
});

describe('completion', () => {
  const labels = (marked) => completions(...at(marked)).map(({ label }) => label);
  const HEAD = 'T\nwho P, Q\nwhat ID key, Done\ndo\n  P: A(ID, x, y)\n  Q: B(ID)\n';

  test.each([
    ['§', ['protocol']],
    ['# note\npro§', ['protocol']],
    ['T\n§', ['who', 'what', 'do', 'sayso', 'nono', 'nogo']],
    ['T\nwho P\nwh§', ['what', 'do', 'sayso', 'nono', 'nogo']],
    [`${HEAD}  §`, ['P', 'Q', 'action', 'sayso', 'nono', 'nogo']],
    [`${HEAD}  Q: §`, ['Done']],
    [`${HEAD}  Q: C(§`, ['ID', 'Done', 'x', 'y', 'A', 'B']],
    [`${HEAD}  Q: C(ID, x,\n §)`, ['Done', 'y', 'A', 'B']],
    [`${HEAD}  Q: C(ID, A §`, ['key', 'or', 'and']],
    [`${HEAD}sayso P > §`, ['Q']],
    [`${HEAD}sayso P: x\n Q: §`, ['Done', 'y', 'x', 'ID']],
    [`${HEAD}nono A §`, ['B']],
    [`${HEAD}nogo A §`, ['-/>']],
    [`${HEAD}nogo B -/> §`, ['A']],
    [`${HEAD}what A or §`, ['A', 'B', 'Done', 'x', 'y', 'ID']],
    [`${HEAD}  R: C(ID)\nwho §`, ['R']],
    [`${HEAD}# a comment §`, []],
    [`My §${HEAD}`, []],
  ])('%j', (marked, expected) => {
    expect(labels(marked)).toEqual(expected);
  });

  test('replaces the word that is being typed, dashes too', () => {
    const [item] = completions(...at('T\nwho P\nwhat ID key\ndo P: Pre-pay(ID)\nnono Pre-§'));
    expect(item.textEdit).toEqual({
      newText: 'Pre-pay',
      range: { start: { line: 4, character: 5 }, end: { line: 4, character: 9 } },
    });
  });

  test('the protocol snippet is safe and live as it stands', () => {
    const { findings, protocol } = analyse(PROTOCOL_SNIPPET.replace(/\$\{\d+:([^}]*)\}/g, '$1'));
    expect([findings, isSafeAndLive(verify(protocol))]).toEqual([[], true]);
  });
});

describe('navigation', () => {
  const lines = (ranges) => ranges.map(({ start }) => start.line + 1);

  test.each([
    ['§Dock: fee', 3, [3, 8, 9, 13, 14]],
    ['-/> §Return', 10, [4, 10, 20]],
    ['Dock: fe§e', 8, [8, 10, 14]],
  ])('%s', (marked, declared, used) => {
    const [source, position] = at(mark(TIDY, marked));
    expect(lines([definition(source, position)])).toEqual([declared]);
    expect(lines(references(source, position, true))).toEqual(used);
    expect(lines(highlights(source, position).map(({ range }) => range))).toEqual(used);
  });

  test('references can leave out the declaration', () => {
    expect(lines(references(...at(mark(TIDY, '-/> §Return')), false))).toEqual([4, 20]);
  });

  const renamed = (marked, name) => {
    const [source, position] = at(marked);
    const edits = rename(source, position, name);
    return edits.refusal ?? TextDocument.applyEdits(source.document.textDocument, edits);
  };

  test.each([
    ['§Dock: fee', 'Dock'],
    ['§Ask(', 'Ask'],
    ['§fee)', 'fee'],
    ['§ID key', 'ID'],
  ])('rename changes every use of %s', (marked, name) => {
    expect(renamed(mark(TIDY, marked), 'Né-2')).toBe(TIDY.replaceAll(name, 'Né-2'));
  });

  test('a role and an action of one name are renamed apart', () => {
    expect(renamed(snippet('P', 'P: §P(ID)'), 'A')).toBe(snippet('A', 'P: A(ID)'));
  });

  test.each([
    ['two words', /holds letters/],
    ['end-', /holds letters/],
    ['', /holds letters/],
    ['or', /keyword/],
    ['bike', /already the name of an attribute/],
    ['Unlock', /of an action/],
  ])('rename refuses %j', (name, why) => {
    expect(renamed(mark(TIDY, '§Ask('), name)).toMatch(why);
  });

  test('rename refuses while a use stands on a broken line', () => {
    expect(renamed(mark(TIDY, '§Ask(').replace('Refuse(ID, Ask)', 'Refuse(ID Ask)'), 'Want')).toMatch(
      /line that cannot be read/,
    );
  });
});

test('the outline nests names in their sections', () => {
  const names = ({ name, children }) => (children ? { [name]: children.map(names) } : name);
  expect(outline(analyse(TIDY)).map(names)).toEqual([
    {
      'Bike Hire': [
        { who: ['Rider', 'Dock'] },
        { what: ['ID key', 'Return or Refuse'] },
        { do: ['Ask', 'Unlock', 'Refuse', 'Return'] },
        { sayso: ['bike', 'fee'] },
        { nono: ['Unlock Refuse'] },
        { nogo: ['Refuse -/> Return'] },
      ],
    },
  ]);
});

test('sections and blocks of comments fold', () => {
  expect(foldingRanges(analyse(LOAN)).map(({ startLine, endLine }) => [startLine + 1, endLine + 1])).toEqual([
    [8, 14],
    [16, 19],
    [21, 22],
    [1, 2],
  ]);
});

test('semantic tokens tell roles, actions, keys and attributes apart', () => {
  const { data } = semanticTokens(analyse('T\nwho P\nwhat ID key\ndo P: A(ID, x) B(A)'));
  expect(data.filter((_, index) => index % 5 === 3).map((type) => LEGEND.tokenTypes[type])).toEqual([
    'class',
    'enumMember',
    'class',
    'function',
    'enumMember',
    'property',
    'function',
    'function',
  ]);
  expect(data.slice(10, 20)).toEqual([1, 3, 1, 0, 0, 0, 3, 1, 1, 1]);
});

test('inlay hints mark what an action binds and what it awaits', () => {
  const hints = inlayHints(analyse(TIDY), { start: { line: 7, character: 0 }, end: { line: 10, character: 0 } });
  expect(hints.map(({ label, position }) => [label, position.line + 1, position.character])).toEqual([
    ['binds', 8, 24],
    ['binds', 8, 30],
    ['awaits', 10, 20],
  ]);
});
