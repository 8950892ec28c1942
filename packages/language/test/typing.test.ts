import fc from 'fast-check';
import { expect, test } from 'vitest';
import { EXAMPLES, TIDY } from '../../../test/support/texts';
import { runs } from '../../core/test/support/arbitrary';
import { scan } from '../src/syntax/tokens';
import { damagedTexts } from './arbitrary';
import { exercise } from './support';

const TEXTS = Object.entries({ ...EXAMPLES, tidy: TIDY });

function expectOwnWords({ findings, text }) {
  for (const { code, message, span } of findings) {
    expect(code, message).not.toBe('internal-error');
    expect(message).not.toMatch(/Expecting|token|undefined|\bEND\b|\bEOF\b|\[object/);
    expect(0 <= span.offset && span.offset <= span.end && span.end <= text.length).toBe(true);
  }
}

test.each(TEXTS)(
  'typing %s a character at a time: no request throws, and there is at most one syntax error',
  (_, text) => {
    for (let end = 0; end <= text.length; end++) {
      const source = exercise(text.slice(0, end), end);
      expectOwnWords(source);
      expect(source.findings.filter(({ code }) => code === 'syntax').length, source.text).toBeLessThan(2);
    }
  },
);

test.each(TEXTS)('deleting each token of %s: no request throws, and one mistake gives one message', (_, text) => {
  const several = scan(text).flatMap((token) => {
    const source = exercise(text.slice(0, token.offset) + text.slice(token.end), token.offset);
    expectOwnWords(source);
    return source.findings.length > 1
      ? [[`"${token.text}" on line ${token.line + 1}`, ...source.findings.map(({ message }) => message)]]
      : [];
  });
  expect(several).toEqual([]);
});

test('fuzzing finds no exception, and the parser accepts all that the item checks pass', () => {
  fc.assert(
    fc.property(damagedTexts(), fc.nat(), (text, place) => expectOwnWords(exercise(text, place % (text.length + 1)))),
    runs(3000),
  );
});
