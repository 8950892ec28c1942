import { gzipSync } from 'node:zlib';
import { LogDecoder } from '../../../audit/src/bytes/log-decoder';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { TIDY } from '../../../../test/support/texts';
import { runs } from '../../../core/test/support/arbitrary';
import { audit } from '../../src/api';
import { folderWith } from '../support';

const line = (role, action, id, more = {}) => JSON.stringify({ role, action, keys: { ID: id }, ...more });
const REFUSED = [line('Rider', 'Ask', 'é1'), line('Dock', 'Refuse', 'é1')];
const statuses = (...lines) => audit(TIDY, { log: lines.join('\n') }).enactments.map(({ status }) => status);

const utf16 = (text) => Buffer.from(text, 'utf16le');
const afterZeros = (count, bytes) => Buffer.concat([Buffer.alloc(count), bytes]);
const inMembers = (text) => {
  const bytes = Buffer.from(text);
  return Buffer.concat([gzipSync(bytes.subarray(0, 5)), gzipSync(''), afterZeros(3, gzipSync(bytes.subarray(5)))]);
};
const SAVED = {
  plain: (text) => Buffer.from(text),
  'with a byte-order mark, CRLF and blank lines': (text) => Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n\r\n')}`),
  'with CR': (text) => Buffer.from(text.replaceAll('\n', '\r')),
  'by PowerShell': (text) => utf16(`\uFEFF${text.replaceAll('\n', '\r\n')}`),
  'as UTF-16 with no mark': utf16,
  'as big-endian UTF-16': (text) => utf16(`\uFEFF${text}`).swap16(),
  'as Windows-1252': (text) => Buffer.from(text, 'latin1'),
  'with gzip': (text) => gzipSync(text),
  'with gzip, in several members': inMembers,
  'with gzip, and text after it': (text) => Buffer.concat([gzipSync(text.slice(0, 9)), Buffer.from(text.slice(9))]),
  'as UTF-16 with gzip': (text) => gzipSync(utf16(`\uFEFF${text}`)),
  'after one zero': (text) => afterZeros(1, Buffer.from(text)),
  'after copytruncate': (text) => afterZeros(200_001, Buffer.from(text)),
  'as UTF-16 after copytruncate': (text) => afterZeros(200_000, utf16(text)),
};

test.each(Object.entries(SAVED))('a log that was saved %s', (_, save) => {
  const { enactments, unreadable } = audit(TIDY, { log: save(`${REFUSED.join('\n')}\n`) });
  expect([enactments.map(({ keys, status }) => [keys.ID, status]), unreadable]).toEqual([[['é1', 'complete']], []]);
});

test('however the bytes arrive, the pieces are whole lines of the same text', () => {
  const texts = fc
    .array(fc.constantFrom('a', 'é', '😀', '\u0a0d', '\n', '\r', '\r\n'))
    .map((parts) => `{"${parts.join('')}`);
  const encoders = fc.constantFrom(SAVED.plain, utf16, (text) => utf16(text).swap16(), inMembers);
  const property = fc.property(texts, encoders, fc.integer({ min: 1, max: 7 }), (text, encode, size) => {
    const [bytes, decoder, pieces] = [encode(text), new LogDecoder(), []];
    for (let start = 0; start < bytes.length; start += size)
      pieces.push(...decoder.push(bytes.subarray(start, start + size)));
    const whole = pieces.filter(Boolean);
    const all = [...whole, decoder.end()];
    expect([all.join(''), decoder.isCut, decoder.problem]).toEqual([text, false, undefined]);
    for (const [index, piece] of whole.entries())
      expect(piece + all[index + 1].slice(0, 1)).toMatch(/(\n[^]?|\r[^\n]?)$/);
    expect(all.flatMap((piece) => piece.match(/\r\n?|\n/g) ?? [])).toEqual(text.match(/\r\n?|\n/g) ?? []);
  });
  fc.assert(property, runs(300));
});

test('a packed log that is cut short blames nobody, and one that is damaged cannot be read', () => {
  const rider = [line('Rider', 'Ask', 1), line('Rider', 'Return', 1)].join('\n');
  const dock = Buffer.concat(
    ['{"role":"Dock","event":"listens"}\n', line('Dock', 'Unlock', 1)].map((text) => gzipSync(text)),
  );
  expect(audit(TIDY, { rider, dock }).enactments).toMatchObject([{ status: 'complete' }]);
  expect(audit(TIDY, { rider, dock: dock.subarray(0, 60) })).toMatchObject({
    enactments: [{ status: 'undecided' }],
    unreadable: [{ log: 'dock', line: 2, problem: 'The packed file is cut short here.' }],
  });
  dock[dock.length - 6] ^= 1;
  expect(audit(TIDY, { rider, dock }).unreadable).toEqual([
    { log: 'dock', problem: 'It is packed with gzip, and is damaged.' },
  ]);
});

test('a line has a greatest length, which zeros do not count toward', () => {
  const packed = (fill) =>
    Buffer.concat([...Array(65).fill(gzipSync(Buffer.alloc(2 ** 20, fill))), gzipSync(REFUSED[0])]);
  expect(audit(TIDY, { log: packed('x') }).unreadable[0].problem).toBe('It has a line of over 64 MB, so it is no log.');
  expect(audit(TIDY, { log: packed(0) })).toMatchObject({ enactments: [{ status: 'open' }], unreadable: [] });
});

test('a log with no readable line cannot be read, and an empty one does no harm', async () => {
  const { json } = folderWith({ 'p.lsh': TIDY, junk: '\nHello\n{' });
  const problem = 'None of its lines can be read. Line 2: It is not a JSON object: "Hello".';
  const skipped = { result: 'skipped', unreadable: [{ log: 'junk', problem }], diagnostics: [] };
  expect([audit(TIDY, { junk: '\nHello\n{' }), await json('audit p.lsh junk --json')]).toEqual([
    skipped,
    { file: 'p.lsh', ...skipped },
  ]);
  expect(audit(TIDY, { empty: '', log: REFUSED.join('\n') }).enactments).toMatchObject([{ status: 'complete' }]);
});

test('a line that is cut inside a character harms no other', () => {
  const cut = Buffer.from(REFUSED[0]).subarray(0, -5);
  const log = Buffer.concat([Buffer.from(`${REFUSED[0]}\n`), cut, Buffer.from(`\n${REFUSED[1]}`)]);
  const { enactments, unreadable } = audit(TIDY, { log });
  expect([enactments.length, enactments[0].status, unreadable.map((one) => one.line)]).toEqual([1, 'complete', [2]]);
});

test('a number is the key value that its digits are, however many they are', () => {
  expect(statuses(line('Rider', 'Ask', 17), line('Dock', 'Refuse', '17'))).toEqual(['complete']);
  const [first, second] = ['9007199254740992', '9007199254740993'].map((id) => (text) => text.replace('"é1"', id));
  expect(statuses(first(REFUSED[0]), second(REFUSED[1]))).toEqual(['violated', 'open']);
});

test('values are compared as JSON, and further fields mean nothing', () => {
  const ask = line('Rider', 'Ask', 1, { values: { bike: { a: 1, b: [2] } }, time: 'noon' });
  const heard = (bike) => line('Dock', 'Ask', 1, { event: 'hears', values: { bike } });
  expect(statuses(ask, ask, heard({ b: [2], a: 1 }))).toEqual(['open']);
  expect(statuses(ask, heard({ a: 1, b: ['2'] }))).toEqual(['violated']);
});

test.each([
  ['Traceback (most recent call last):', 'It is not a JSON object: "Traceback (most recent call last):".'],
  ['{"role": "Dock", "act', 'It is cut short: the JSON object does not end.'],
  ['{role: 1}', 'It is not valid JSON: "{role: 1}".'],
  ['{"action": "Ask"}', 'It has no "role" with the name of the role that wrote it.'],
  ['{"role": "Dock", "event": 1}', 'Its "event" is not a text.'],
  ['{"role": "Dock"}', 'It has no "action" with the name of the action.'],
  ['{"role": "Dock", "action": "Ask"}', 'It has no "keys" with an object that gives the value of each key.'],
  [line('Dock', 'Ask', null), 'The value of its key "ID" is neither a text nor a number.'],
  [line('Dock', 'Ask', 1, { values: [] }), 'Its "values" is not an object.'],
  [
    line('Dock', 'Ask', 1, { values: { bike: 0 } }).replace('0', '['.repeat(9999) + ']'.repeat(9999)),
    'The value of "bike" is over 500 levels deep.',
  ],
])('a line that cannot be read is named with its cause, and the rest are audited: %#', (bad, problem) => {
  const { enactments, unreadable } = audit(TIDY, { log: [REFUSED[0], bad, REFUSED[1]].join('\n') });
  expect([enactments.map(({ status }) => status), unreadable]).toEqual([
    ['complete'],
    [{ log: 'log', line: 2, problem }],
  ]);
});

test('the exit status', () => {
  const { spawn } = folderWith({
    'p.lsh': TIDY,
    'broken.lsh': 'T\nwho',
    good: gzipSync(REFUSED.join('\n')),
    cut: `${REFUSED[0]}\n{`,
    bad: line('Rider', 'Refuse', 2),
  });
  const status = (args) => spawn(`audit ${args}`, '').status;
  const all = [
    'p.lsh good -',
    'p.lsh good bad cut',
    'p.lsh good cut',
    'p.lsh good --memory 0.001',
    'p.lsh bad gone',
    'broken.lsh good',
    '- -',
  ];
  expect(all.map(status)).toEqual([0, 1, 2, 3, 2, 1, 2]);
});

test('the JSON is what the API gives, and text from a log cannot steer the terminal', async () => {
  const many = Array.from({ length: 2500 }, (_, id) => line('Rider', 'Ask', id));
  const log = [...many, line('Dock', 'Return', '\x1b[2J\u009b\u202e'), '\x1b[2J'].join('\n');
  const { run, json } = folderWith({ 'p.lsh': TIDY, log });
  expect(await json('audit p.lsh log --json')).toEqual({
    file: 'p.lsh',
    ...JSON.parse(JSON.stringify(audit(TIDY, { log }))),
  });
  const { stdout, stderr } = await run('audit p.lsh log');
  expect(stdout).toContain('ID "\\u001b[2J\\u009b\\u202e": violated. Dock performed Return, but only Rider may.');
  expect(stdout + stderr).toMatch(/^[\n -~]*$/);
});

test('names are compared in Unicode NFC', () => {
  const log = [line('Rider', 'Ask', 1), line('Dock', 'Re\u0301fuse', 1)].join('\n');
  expect(audit(TIDY.replaceAll('Refuse', 'R\u00e9fuse'), { log }).enactments[0].status).toBe('complete');
});
