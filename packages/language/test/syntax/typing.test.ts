import fc from 'fast-check';
import { expect, test } from 'vitest';
import { EXAMPLES, TIDY } from '../../../../test/support/texts';
import { IS_LONG_RUN, runs } from '../../../core/test/support/arbitrary';
import { damagedTexts } from '../arbitrary';
import { exercise, scan } from '../support';

const TEXTS = Object.entries({ ...EXAMPLES, tidy: TIDY });

function expectOwnWords({ findings, text }) {
  for (const { code, message, span } of findings) {
    expect(code, message).not.toBe('internal-error');
    expect(message).not.toMatch(/Expecting|token|undefined|\bEND\b|\bEOF\b|\[object/);
    expect(0 <= span.offset && span.offset <= span.end && span.end <= text.length).toBe(true);
  }
}

test.each(IS_LONG_RUN ? TEXTS : TEXTS.slice(-2))(
  'typing %s a character at a time: no request throws, and there is at most one syntax error',
  async (_, text) => {
    for (let end = 0; end <= text.length; end++) {
      const source = await exercise(text.slice(0, end), end);
      expectOwnWords(source);
      expect(source.findings.filter(({ code }) => code === 'syntax').length, source.text).toBeLessThan(2);
    }
  },
);

test.each(IS_LONG_RUN ? TEXTS : TEXTS.slice(-4))(
  'deleting each token of %s: no request throws, and one mistake gives one message',
  async (_, text) => {
    const several = [];
    for (const token of scan(text)) {
      const source = await exercise(text.slice(0, token.offset) + text.slice(token.end), token.offset);
      expectOwnWords(source);
      // A requirement that has lost a name is always reported too, so that it cannot pass for one that holds.
      // So is an "each" or a "one" that has lost its meaning, because it must stop verification.
      const messages = source.findings
        .filter(({ code }) => !['unread-requirement', 'wrong-keys', 'unclosed-key'].includes(code))
        .map(({ message }) => message);
      if (messages.length > 1) several.push([`"${token.text}" on line ${token.line}`, ...messages]);
    }
    expect(several).toEqual([]);
  },
);

test('fuzzing finds no exception', async () => {
  const check = async (text, place) => expectOwnWords(await exercise(text, place % (text.length + 1)));
  await fc.assert(fc.asyncProperty(damagedTexts(), fc.nat(), check), runs(400));
});
