import { isSafeAndLive, undecided, verify } from '@langshaw/core';
import { describe, expect, onTestFinished, test } from 'vitest';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { EXAMPLES, snippet, TIDY } from '../../../../test/support/texts';
import { analyse } from '../../src/analysis';
import { PROTOCOL_SNIPPET } from '../../src/template';
import { at, engine, lsp } from '../support';

const LOAN = EXAMPLES['library-loan'];
const mark = (text, marked) => text.replace(marked.replace('§', ''), marked);

describe('hover', () => {
  const shown = async (text, marked, verification = undefined) => {
    engine.verification = verification;
    return (await lsp.HoverProvider.getHoverContent(...at(mark(text, marked))))?.contents.value;
  };

  test('on an action', async () => {
    expect(await shown(LOAN, 'O§ffer(ID')).toMatchInlineSnapshot(`
      "Action \`Offer\`, performed by \`Librarian\`

      - **Waits for** \`book\`
      - **Enabled by** \`Request\` (through \`book\`)
      - **Enables** \`Confirm\`
      - **Dominates** \`Propose\` (on \`day\`, while unbound)"
    `);
    expect(await shown(LOAN, 'With§draw(ID')).toMatchInlineSnapshot(`
      "Action \`Withdraw\`, performed by \`Reader\`

      - **Waits for** \`Request\`
      - **Enabled by** \`Request\`
      - **Blocked by** \`Lend\` (nono, line 22)
      - **Blocks** \`Lend\` (nono, line 22)"
    `);
    expect(await shown(LOAN, '§Propose(')).toContain('**Dominated by** `Offer` (on `day`, while unbound)');
  });

  test('on an attribute, a key, a role and a keyword', async () => {
    expect(await shown(LOAN, ': b§ook')).toMatchInlineSnapshot(`
      "Attribute \`book\`

      - **Sayso** \`Reader\`
      - **Keys** \`ID\`
      - **Can be bound by** \`Reader\` (in \`Request\`)
      - **Awaited by** \`Librarian\` (in \`Offer\`); \`Depot\` (in \`Lend\`)"
    `);
    expect(await shown(LOAN, '§ID key')).toMatch(/^Key `ID`. Any role may bind it./);
    expect(await shown(LOAN, '§Librarian,')).toBe(
      'Role `Librarian`\n\n- **Performs** `Offer`\n- **Has sayso over** `day` (`Librarian > Reader`)',
    );
    expect(await shown(LOAN, '\nn§ono')).toContain('must never both happen');
    expect(await shown(LOAN, 'Lend §or')).toContain('One side must be bound');
  });

  test('on a nono pair says why it is safe, and only once that is verified', async () => {
    const text = `${LOAN}  Confirm Withdraw\n`;
    expect(await shown(text, '§Confirm Withdraw', verify(analyse(text).protocol))).toMatch(
      /^\*\*Safe\*\* with `Withdraw`: Reader performs both/,
    );
    for (const verification of [undefined, undecided('time')])
      expect(await shown(text, '§Confirm Withdraw', verification)).not.toContain('Safe');
    expect(await shown(LOAN, '§Withdraw Lend', verify(analyse(LOAN).protocol))).not.toContain('Safe');
  });

  test('leaves out what no enactment does, and until the search has ended says that it may not', async () => {
    const text = snippet('C', 'P: A(ID, x) C(ID, x, y); Q: B(ID, x, y) D(ID, x or y); sayso P: x; Q: y');
    expect(await shown(text, '§B(')).toMatch(/\*\*Enabled by\*\* `A` \(through `x`\)\n/);
    expect(await shown(text, '§B(')).not.toContain('only what the text allows');
    onTestFinished(() => void (engine.isSearching = false));
    engine.isSearching = true;
    expect(await shown(text, '§B(')).toContain('This shows only what the text allows.');
  });

  test('names all of twenty actions', async () => {
    const names = Array.from({ length: 20 }, (_, index) => `B${index}`);
    const text = snippet('B1', `P: A(ID); Q: ${names.map((name) => `${name}(ID, A)`).join(' ')}`);
    expect((await shown(text, '§A(')).match(/B\d+/g)).toEqual(names);
  });

  test('keeps a name with underscores as text', async () => {
    const text = snippet('A or B', 'P: A(ID) B(ID); nono A B').replaceAll('P', '__P__');
    expect(await shown(text, 'nono §A', verify(analyse(text).protocol))).toContain('\\_\\_P\\_\\_ performs both');
  });

  test('works beside a broken line, and says nothing of the name or a comment', async () => {
    expect(await shown(LOAN.replace('Depot: due', 'Depot due'), 'O§ffer(ID')).toContain('**Dominates**');
    expect([await shown(LOAN, 'Libr§ary Loan'), await shown(LOAN, 'the De§pot can')]).toEqual([undefined, undefined]);
  });
});

describe('completion', () => {
  const completions = async (marked) => (await lsp.CompletionProvider.getCompletion(...at(marked))).items;
  const labels = async (marked) => (await completions(marked)).map(({ label }) => label);
  const HEAD = 'T\nwho P, Q\nwhat ID key, Done\ndo\n  P: A(ID, x, y)\n  Q: B(ID)\n';

  test.each([
    ['§', ['protocol']],
    ['# note\npro§', ['protocol']],
    ['T\n§', ['who', 'what', 'do', 'sayso', 'nono', 'nogo']],
    ['T\nwho P\nwh§', ['what']],
    [`${HEAD}  §`, ['P', 'Q', 'action', 'sayso', 'nono', 'nogo']],
    [`${HEAD}  Q: §`, ['Done']],
    [`${HEAD}  Q: C(§`, ['ID', 'Done', 'x', 'y', 'A', 'B']],
    [`${HEAD}  Q: C(ID, x,\n §)`, ['Done', 'y', 'A', 'B']],
    [`${HEAD}  Q: C(ID, A §`, ['key', 'and', 'or']],
    [`${HEAD}  Q: C(ID, (A or B and §`, ['Done', 'x', 'y']],
    [`${HEAD}  Q: Broken(,\n  Q: C(ID) §`, ['Done']],
    [`${HEAD}sayso P > §`, ['Q']],
    [`${HEAD}sayso P: x\n Q: §`, ['Done', 'y', 'x', 'ID']],
    [`${HEAD}nono A §`, ['B']],
    [`${HEAD}nogo A §`, ['-/>']],
    [`${HEAD}nogo B -/> §`, ['A']],
    [`${HEAD}what A or §`, ['A', 'B', 'Done', 'x', 'y', 'ID']],
    [`${HEAD}  R: C(ID)\nwho §`, ['R']],
    [`${HEAD}# a comment §`, []],
    [`My §${HEAD}`, []],
  ])('%j', async (marked, expected) => {
    expect(await labels(marked)).toEqual(expected);
  });

  test('replaces the word that is being typed, dashes too', async () => {
    const [item] = await completions('T\nwho P\nwhat ID key\ndo P: Pre-pay(ID)\nnono Pre-§');
    expect(item.textEdit).toEqual({
      newText: 'Pre-pay',
      range: { start: { line: 4, character: 5 }, end: { line: 4, character: 9 } },
    });
  });

  test('a role gets a colon only where none follows', async () => {
    const inserted = async (line) => {
      const { label, insertText, textEdit } = (await completions(snippet('A', line))).find((one) => one.label === 'P');
      return textEdit?.newText ?? insertText ?? label;
    };
    expect([await inserted('§'), await inserted('P§: A(ID)'), await inserted('§: A(ID)')]).toEqual(['P: ', 'P', 'P']);
  });

  test('the protocol snippet is safe and live as it stands', () => {
    const { findings, protocol } = analyse(PROTOCOL_SNIPPET.replace(/\$\{\d+:([^}]*)\}/g, '$1'));
    expect([findings, isSafeAndLive(verify(protocol))]).toEqual([[], true]);
  });
});

describe('navigation', () => {
  const lines = (ranges) => ranges.map(({ range: { start } }) => start.line + 1);

  test.each([
    ['§Dock: fee', 3, [3, 8, 9, 13, 14]],
    ['-/> §Return', 10, [4, 10, 20]],
    ['Dock: fe§e', 8, [8, 10, 14]],
  ])('%s', async (marked, declared, used) => {
    const request = at(mark(TIDY, marked));
    const [{ targetSelectionRange }] = lsp.DefinitionProvider.getDefinition(...request);
    expect(lines([{ range: targetSelectionRange }])).toEqual([declared]);
    expect(lines(lsp.ReferencesProvider.findReferences(...request))).toEqual(used);
    expect(lines(await lsp.DocumentHighlightProvider.getDocumentHighlight(...request))).toEqual(used);
  });

  test('references can leave out the declaration', () => {
    expect(
      lines(
        lsp.ReferencesProvider.findReferences(
          ...at(mark(TIDY, '-/> §Return'), { context: { includeDeclaration: false } }),
        ),
      ),
    ).toEqual([4, 20]);
  });

  const renamed = (marked, newName) => {
    const request = at(marked, { newName });
    return lsp.RenameProvider.rename(...request).then(
      ({ changes }) => TextDocument.applyEdits(request[0].textDocument, Object.values(changes).flat()),
      (refusal) => refusal.message,
    );
  };

  test.each([
    ['§Dock: fee', 'Dock'],
    ['§Ask(', 'Ask'],
    ['§fee)', 'fee'],
    ['§ID key', 'ID'],
  ])('rename changes every use of %s', async (marked, name) => {
    expect(await renamed(mark(TIDY, marked), 'Né-2')).toBe(TIDY.replaceAll(name, 'Né-2'));
  });

  test('a role and an action of one name are renamed apart', async () => {
    expect(await renamed(snippet('P', 'P: §P(ID)'), 'A')).toBe(snippet('A', 'P: A(ID)'));
  });

  test.each([
    ['two words', /holds letters/],
    ['end-', /holds letters/],
    ['', /holds letters/],
    ['or', /keyword/],
    ['bike', /already the name of an attribute/],
    ['Unlock', /of an action/],
  ])('rename refuses %j', async (name, why) => {
    expect(await renamed(mark(TIDY, '§Ask('), name)).toMatch(why);
  });

  test.each(['#@ nevr Ask and Refuse', '#@ never Ask and and Refuse', '#@ never Ask and Refsue'])(
    'rename follows a name into a requirement with a slip: %s',
    async (line) => {
      expect(await renamed(mark(TIDY + line, '§Ask('), 'Want')).toBe((TIDY + line).replaceAll('Ask', 'Want'));
    },
  );

  test('rename refuses while a use stands on a broken line', async () => {
    expect(await renamed(mark(TIDY, '§Ask(').replace('Refuse(ID, Ask)', 'Refuse(ID Ask)'), 'Want')).toMatch(
      /line that cannot be read/,
    );
  });
});

test('the outline nests names in their sections', () => {
  const names = ({ name, children }) => (children ? { [name]: children.map(names) } : name);
  expect(lsp.DocumentSymbolProvider.getSymbols(...at(TIDY)).map(names)).toEqual([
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
  expect(
    lsp.FoldingRangeProvider.getFoldingRanges(...at(LOAN)).map(({ startLine, endLine }) => [
      startLine + 1,
      endLine + 1,
    ]),
  ).toEqual([
    [8, 14],
    [16, 19],
    [21, 22],
    [1, 2],
  ]);
});

test('semantic tokens tell roles, actions, keys and attributes apart', async () => {
  const { data } = await lsp.SemanticTokenProvider.semanticHighlight(
    ...at('T\nwho P\nwhat ID key\ndo P: A(ID, x) B(A)'),
  );
  expect(
    data
      .filter((_, index) => index % 5 === 3)
      .map((type) => lsp.SemanticTokenProvider.semanticTokensOptions.legend.tokenTypes[type]),
  ).toEqual(['class', 'enumMember', 'class', 'function', 'enumMember', 'property', 'function', 'function']);
  expect(data.slice(10, 20)).toEqual([1, 3, 1, 0, 0, 0, 3, 1, 1, 1]);
});

test('inlay hints mark what an action binds and what it awaits', async () => {
  const range = { start: { line: 7, character: 0 }, end: { line: 10, character: 0 } };
  const hints = await lsp.InlayHintProvider.getInlayHints(...at(TIDY, { range }));
  expect(hints.map(({ label, position }) => [label, position.line + 1, position.character])).toEqual([
    ['reuses', 8, 24],
    ['binds', 8, 30],
    ['awaits', 10, 20],
  ]);
});
