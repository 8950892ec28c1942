// "#@ type", from the tokens to the hover.
import { expect, test } from 'vitest';
import { protocolOf, TIDY } from '../../../../test/support/texts';
import { analyse } from '../../src/analysis';
import { format } from '../../src/editing/format';
import { at, findings, fixed, lsp } from '../support';

const typed = (...lines: string[]) => TIDY + lines.map((line) => `#@ type ${line}\n`).join('');

test('each form is read, and is no requirement', () => {
  const text = typed('fee: decimal  # in euros', 'bike: [{ key: "city" or "e-bike", note?: text, }]');
  const fields = [
    { name: 'key', type: { choices: ['city', 'e-bike'] }, isOptional: false },
    { name: 'note', type: 'text', isOptional: true },
  ];
  expect([findings(text), analyse(text).requirements]).toEqual([[], []]);
  expect(protocolOf(text).types).toMatchObject([
    { attribute: 'fee', type: 'decimal' },
    { attribute: 'bike', type: { list: { fields } } },
  ]);
});

test('"type" is a keyword only there', () => {
  const text = `${TIDY.replaceAll('Return', 'type')}#@ type only after Unlock\n// @type fee: number\n`;
  expect([findings(text), protocolOf(text).types]).toEqual([[], undefined]);
  expect(protocolOf(text).requirements).toMatchObject([{ kind: 'only-after', action: 'type' }]);
});

test.each([
  [['fee: Money'], 'Money', 'Did you mean decimal?'],
  [['fee: [Address]'], 'Address', 'Address is no type'],
  [['fee: text', 'bike, fee: text'], 'fee', 'already gives fee a type'],
  [['ID: text'], 'ID', 'a key is always text'],
  [['Ask: text'], 'Ask', 'Ask is an action'],
  [['fea: text'], 'fea', 'No action has the attribute fea'],
  [['fee: { a: text, a?: date }'], 'a?: date', 'has the field a already'],
  [['fee: "a" or "a"'], '"a"', 'stands twice'],
  [['fee: "by sea"'], '"by sea"', 'spelt as a name is'],
  [['fee: text or date'], 'or', 'Only texts in quotes'],
  [['fee:'], ':', 'Expected a type'],
  [['fee: [text'], 'text', 'Expected "]"'],
  [['fee: { a text }'], 'text', 'Expected a colon'],
  [[`fee: ${'['.repeat(101)}text${']'.repeat(101)}`], '[', 'nested more than 100 deep'],
])('%s gets one error', (lines, place, words) => {
  expect(findings(typed(...lines))).toEqual([['invalid-type', place, expect.stringContaining(words)]]);
});

test('a type inside an action is moved to a line of its own', () => {
  const text = TIDY.replace('Ask, bike, fee)', 'Ask, bike: { size: integer, red?: boolean }, fee: Money)');
  expect(text).not.toBe(TIDY);
  expect(fixed(text)).toBe(typed('bike: { size: integer, red?: boolean }', 'fee: decimal'));
});

test('the formatter, completion, hover and rename know types', async () => {
  expect(format(analyse(typed('fee,bike:[ {a ? :"x"or"y",b:text} ]')))).toBe(
    typed('fee, bike: [{ a?: "x" or "y", b: text }]'),
  );
  const offered = async (line: string) =>
    (await lsp.CompletionProvider.getCompletion(...at(typed(line)))).items.map(({ label }) => label);
  expect(await offered('§')).toEqual(['bike', 'fee']);
  expect(await offered('fee: [{ a: §')).toEqual(['text', 'boolean', 'integer', 'number', 'decimal', 'date', 'time']);
  const hover = await lsp.HoverProvider.getHoverContent(...at(typed('f§ee: [date]')));
  expect(hover.contents.value).toContain('**Type** `[date]`');
  const { changes } = await lsp.RenameProvider.rename(...at(typed('f§ee: { fee: text }'), { newName: 'cost' }));
  expect(Object.values(changes)[0]).toHaveLength(TIDY.split('fee').length);
});
