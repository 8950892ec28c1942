// "each", "one" and "some", from the words to the fixes.
import { verify } from '@langshaw/core';
import { expect, test } from 'vitest';
import { protocolOf } from '../../../../test/support/texts';
import { analyse } from '../../src/analysis';
import { format } from '../../src/editing/format';
import { at, findings, fixed, lsp } from '../support';

const order = (ship: string, rest = 'nogo Close -/> Add\n') => `Order
who Shop, Store
what ID key, Ship
do
  Shop: Open(ID)
  Shop: Add(ID, Line key, Open)
  Shop: Close(ID, Add)
  Store: Pack(ID, Line, Add)
  Store: ${ship}
${rest}`;
const shipOf = (text: string) => protocolOf(text).actions.find(({ name }) => name === 'Ship');
const RIGHT = order('Ship(ID, Close, each Pack)');

test('"each" takes the rest of its item, and "some" changes nothing', () => {
  expect(findings(RIGHT)).toEqual([]);
  expect(shipOf(order('Ship(ID, Close, each (Pack and Add) or Add)'))).toMatchObject({
    waits: ['Close'],
    each: [{ key: 'Line', condition: { any: [{ all: ['Pack', 'Add'] }, 'Add'] } }],
  });
  expect(shipOf(order('Ship(ID, some Pack)'))).toEqual(shipOf(order('Ship(ID, Pack)')));
  expect(shipOf(order('Ship(ID, one Line, Pack)'))).toMatchObject({ keys: ['ID', 'Line'], one: 'Line' });
});

test('the words are still names where no name follows them', () => {
  const text =
    'T\nwho one\nwhat each key, some\ndo\n  one: one(each, any) some(each, one or one, any)\nsayso one: any\n';
  expect(protocolOf(text).actions).toMatchObject([{ name: 'one', keys: ['each'] }, { name: 'some' }]);
  expect(analyse(text).verifiable).toBe(true);
});

test.each([
  ['Ship(ID, each Pack)', 'unclosed-key', 'also wait for Close, which closes Line'],
  ['Ship(ID, Close, each Open)', 'wrong-keys', 'Open has no key that Ship lacks, so drop "each"'],
  ['Ship(ID, Close, each Line)', 'wrong-keys', 'Line is a key'],
  ['Ship(ID, Close, each Wrap) Wrap(ID, Line, Part key, Pack)', 'wrong-keys', '"each" goes one key deep'],
  ['Ship(ID, Close, each Pack or Note) Note(ID, Memo key, Open)', 'wrong-keys', 'One "each" is about one key'],
  ['Ship(ID, Close, each Pack) Van(ID, Run key, Open) Load(ID, Run, Line, Van)', 'wrong-keys', 'needs keys that nest'],
  ['Ship(one ID, Close)', 'wrong-keys', 'happens once anyway'],
  ['Ship(ID, Line, one Pack)', 'wrong-keys', 'write "one Line", not "one Pack"'],
  ['Ship(ID, Close, each Pakc)', 'unknown-name', 'Did you mean Pack?'],
  ['Ship(ID, Close or each Pack)', 'syntax', '"each" stands first in an item'],
])('%s gets one message', (ship, code, words) => {
  expect(findings(order(ship))).toEqual([[code, expect.any(String), expect.stringContaining(words)]]);
});

test.each(['all', 'every', 'Each'])('"%s X" leads to "each X"', (word) => {
  expect(fixed(order(`Ship(ID, Close, ${word} Pack)`))).toBe(RIGHT);
});

test.each(['nono Ship Ship', 'nogo Ship -/> Ship'])('"%s" leads to "one"', (line) => {
  const text = fixed(order('Ship(ID, Line, Pack)', `${line}\n`));
  expect([shipOf(text).one, findings(text)]).toEqual(['Line', []]);
});

test.each([
  ['Wait for Close', order('Ship(ID, each Pack)')],
  ['Let Close close Line: add nogo Close -/> Add', order('Ship(ID, Close, each Pack)', '')],
  ['Add the action CloseLine, by which Shop closes Line', order('Ship(ID, Open, each Pack)', '')],
  ['Write "each Pack", and wait for Close', order('Ship(ID, Pack)')],
  ['Write "each Pack", and add the action CloseLine, by which Shop closes Line', order('Ship(ID, Pack)', '')],
])('the fix "%s" gives a safe and live protocol in which Ship waits for each', (title, text) => {
  const mended = fixed(text, title);
  expect([findings(mended), shipOf(mended).each]).toEqual([[], [{ key: 'Line', condition: 'Pack' }]]);
  expect(verify(protocolOf(mended)).liveness.verdict).toBe('holds');
});

test('a plain wait gets a hint, unless "each" could not be meant', () => {
  const hinted = (text: string) => findings(text).map(([code, name]) => `${code} ${name}`);
  expect(hinted(order('Ship(ID, Pack)'))).toEqual(['some-binding Pack']);
  expect(hinted(`${RIGHT}#@ Ship only after Pack`)).toEqual(['some-binding Pack']);
  expect(hinted(fixed(order('Ship(ID, Pack)'), 'Write "some Pack"'))).toEqual([]);
  expect(hinted(order('Ship(ID, Pick) Pick(ID, one Line, Pack)'))).toEqual([]);
});

test('"only after each" is read, and needs the right keys', () => {
  expect(protocolOf(`${RIGHT}#@ Ship only after each Pack`).requirements).toMatchObject([{ eachKey: 'Line' }]);
  expect(findings(`${RIGHT}#@ Ship only after each Open`)).toEqual([
    ['unread-requirement', 'Ship only after each Open', expect.stringContaining('Open has no key that Ship lacks')],
  ]);
});

test('the formatter, completion and hover know the words', async () => {
  expect(format(analyse(order('Ship(ID,Close,each(Pack))')))).toContain('Ship(ID, Close, each (Pack))');
  const offered = async (ship: string) =>
    (await lsp.CompletionProvider.getCompletion(...at(order(ship)))).items.map(({ label }) => label);
  expect(await offered('Ship(ID, §)')).toEqual(expect.arrayContaining(['each', 'one', 'some', 'Pack']));
  expect(await offered('Ship(ID, each §)')).toContain('Pack');
  expect(await offered('Ship(ID, each §)')).not.toContain('each');
  const hover = async (ship: string) => (await lsp.HoverProvider.getHoverContent(...at(order(ship)))).contents.value;
  expect(await hover('Ship(ID, Close, ea§ch Pack)')).toContain('for every binding');
  expect(await hover('Sh§ip(ID, Close, each Pack)')).toContain('`Pack` (for each `Line`)');
  expect(await hover('Sh§ip(ID, one Line, Pack)')).toContain('for one `Line` at most');
});
