import { fingerprint } from '@langshaw/core';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { EXAMPLES, TIDY } from '../../../../test/support/texts';
import { runs } from '../../../core/test/support/arbitrary';
import { analyse } from '../../src/analysis';
import { format as formatSource } from '../../src/editing/format';
import { damagedTexts, untidyTexts } from '../arbitrary';
import { at, lsp } from '../support';

const format = (text) => formatSource(analyse(text));

function expectFaithful(text) {
  const formatted = format(text);
  const essence = ({ protocol, syntax, findings }) => [
    protocol.name,
    fingerprint(protocol),
    syntax.lines.flatMap(({ comment, requirement }) => {
      const prose = requirement && !requirement.problem ? requirement.comment : comment;
      return prose?.image.trimEnd() ?? [];
    }),
    protocol.requirements?.map((requirement) => ({ ...requirement, line: undefined, text: undefined })),
    findings.map(({ code }) => code),
  ];
  expect(essence(analyse(formatted))).toEqual(essence(analyse(text)));
  expect(format(formatted)).toBe(formatted);
  // Whatever the editor's tab settings are.
  const request = at(text, { options: { insertSpaces: false, tabSize: 8 } });
  expect(TextDocument.applyEdits(request[0].textDocument, lsp.Formatter.formatDocument(...request))).toBe(formatted);
  return formatted;
}

test.each([
  ['  P: Ask(ID)    # the first,\n                # and only', '  P: Ask(ID)  # the first,\n              # and only'],
  ['P:注文(ID) # the first,\n           # and only', '  P: 注文(ID)  # the first,\n               # and only'],
  ['  P: Ask(ID)  # the first\n # about the next', '  P: Ask(ID)  # the first\n  # about the next'],
])('a comment that goes on below stays under its first half: %j', (lines, expected) => {
  const around = (middle) => `T\nwho P\nwhat ID key, Next\ndo\n${middle}\n  P: Next(ID)\n`;
  expect(expectFaithful(around(lines))).toBe(around(expected));
});

test('the examples are formatted', () => {
  for (const text of [...Object.values(EXAMPLES), TIDY]) expect(format(text)).toBe(text);
});

test('it evens out space and indentation', () => {
  expect(
    format(
      '\n Two  Words #c\n  who P ,Q\n\n\n what ID   key\ndo\n#about A\nP :A ( ID,\nx )\nsayso P>Q:x\n    nogo\nA-/>A',
    ),
  ).toBe(
    'Two  Words  #c\nwho P, Q\n\nwhat ID key\ndo\n  #about A\n  P: A(ID,\n    x)\nsayso P > Q: x\nnogo\n  A -/> A\n',
  );
});

test('it keeps meaning, comments, line ends and the byte-order mark, and is idempotent', () => {
  fc.assert(
    fc.property(untidyTexts(), (text) => {
      const formatted = expectFaithful(text);
      const habits = (of) => [of.startsWith('\uFEFF'), new Set(of.match(/\r\n?|\n/g))];
      expect(habits(formatted)).toEqual(habits(text));
    }),
    runs(120),
  );
});

test('it is as faithful to any damaged text that still parses, and leaves the rest alone', () => {
  fc.assert(
    fc.property(damagedTexts(), (text) => {
      if (analyse(text).findings.some(({ code }) => code === 'syntax')) expect(format(text)).toBeUndefined();
      else expectFaithful(text);
    }),
    runs(200),
  );
});

test('formatting a selection changes just its lines, and one that ends at the start of a line does not have that line', () => {
  const linesOf = (text) => text.split(/\r\n?|\n/);
  const property = fc.property(untidyTexts(), fc.nat(), fc.nat(), fc.boolean(), (untidy, a, b, endsAtLineStart) => {
    const text = untidy
      .replace(/\r\n?/g, '\n')
      .replace(/\n\s*\n/g, '\n')
      .trim();
    const [before, formatted] = [text, format(text)].map(linesOf);
    const [first, last] = [a % before.length, b % before.length].sort((p, q) => p - q);
    const end = endsAtLineStart ? { line: last + 1, character: 0 } : { line: last, character: 1 };
    const request = at(text, { range: { start: { line: first, character: 0 }, end } });
    const after = linesOf(
      TextDocument.applyEdits(request[0].textDocument, lsp.Formatter.formatDocumentRange(...request)),
    );
    const expected = before.map((line, index) => (first <= index && index <= last ? formatted[index] : line));
    expect(after.slice(0, before.length)).toEqual(expected);
  });
  fc.assert(property, runs(60));
});

test.each([
  ['T\nwho P\nwhat ID key, A\ndo\n§', 'T\nwho P\nwhat ID key, A\ndo\n  '],
  ['T\ndo\n  P: A(ID, x)\n  sayso\n  §', 'T\ndo\n  P: A(ID, x)\nsayso\n  '],
  ['T\ndo\n  P: A(ID, x)\n  sayso P: x\n  §', 'T\ndo\n  P: A(ID, x)\nsayso P: x\n'],
  ['T\ndo\n  P: A(ID, x)\n  §', 'T\ndo\n  P: A(ID, x)\n  '],
])('Enter takes a section to the margin, and indents its items: %j', (marked, expected) => {
  const request = at(marked, { ch: '\n' });
  expect(TextDocument.applyEdits(request[0].textDocument, lsp.Formatter.formatDocumentOnType(...request))).toBe(
    expected,
  );
});
