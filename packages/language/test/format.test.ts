import { fingerprint } from '@langshaw/core';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { EXAMPLES, TIDY } from '../../../test/support/texts';
import { runs } from '../../core/test/support/arbitrary';
import { analyse } from '../src/analysis';
import { format } from '../src/editing/format';
import { formattingEdits } from '../src/features/formatting';
import { damagedTexts, untidyTexts } from './arbitrary';

function expectFaithful(text) {
  const formatted = format(text);
  const [before, after] = [analyse(text), analyse(formatted)];
  const essence = ({ protocol, reading, findings }) => [
    protocol.name,
    fingerprint(protocol),
    reading.comments.map((comment) => comment.text.trimEnd()),
    findings.map(({ code }) => code),
  ];
  expect(essence(after)).toEqual(essence(before));
  expect(format(formatted)).toBe(formatted);
  expect(
    TextDocument.applyEdits(before.document.textDocument, formattingEdits(before, { insertSpaces: true, tabSize: 2 })),
  ).toBe(formatted);
  return formatted;
}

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
    runs(400),
  );
});

test('it is as faithful to any damaged text that still parses, and leaves the rest alone', () => {
  fc.assert(
    fc.property(damagedTexts(), (text) => {
      if (analyse(text).reading.problems.length > 0) expect(format(text)).toBeUndefined();
      else expectFaithful(text);
    }),
    runs(2000),
  );
});
