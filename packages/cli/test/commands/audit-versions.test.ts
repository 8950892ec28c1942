import { expect, test } from 'vitest';
import { TIDY } from '../../../../test/support/texts';
import { audit, diff } from '../../src/api';
import { folderWith } from '../support';

const OLD = TIDY.replaceAll('Refuse', 'Deny');
const { from: OLD_VERSION, to: VERSION } = diff(OLD, TIDY).upgrade;
const contract = (version, source) => JSON.stringify({ format: 2, version, source });
const line = (version, role, action, more = {}) =>
  JSON.stringify({ role, action, keys: { ID: version }, version, parties: { Rider: 'ann', Dock: 'Dock' }, ...more });
const LOG = [
  line(VERSION, 'Rider', 'Ask', { time: '2026-03-01T09:00:00Z' }),
  line(OLD_VERSION, 'Rider', 'Ask'),
  line(OLD_VERSION, 'Dock', 'Deny', { time: '2026-03-01T12:00:00Z' }),
  line(OLD_VERSION, 'Rider', 'Return'),
].join('\n');
const FILES = {
  'p.lsh': TIDY,
  'old.lsh': OLD,
  'agents/protocol.json': contract(VERSION, TIDY),
  'agents/versions/1/protocol.json': contract(OLD_VERSION, OLD),
  'lost.json': contract(OLD_VERSION, null),
  log: LOG,
};

test('a further version is a protocol, a generated project or its protocol.json', async () => {
  const { run } = folderWith(FILES);
  const { status, stdout } = await run('audit p.lsh log --also lost.json --also old.lsh');
  expect(status).toBe(1);
  expect(stdout).toMatch(/with ann as Rider: violated.*\n {2}at fault: ann as Rider\n {2}rule: {5}old.lsh:\d+\n/);
  expect(stdout).toContain('\n  waited:   3 hours when the logs end');
  expect((await run('audit p.lsh log --also agents')).stdout).toMatch(
    /rule: {5}line \d+ of the source in agents.versions.1.protocol.json/,
  );
  expect(await run('audit p.lsh log --also lost.json')).toMatchObject({
    status: 3,
    stdout: expect.stringContaining('Its .lsh file is needed.'),
  });
});

test('the API takes the same', () => {
  const verdicts = (also) => audit(TIDY, { LOG }, { also }).enactments.map(({ status, party }) => party ?? status);
  expect([undefined, { old: OLD }, { old: contract(OLD_VERSION, OLD) }].map(verdicts)).toEqual([
    ['undecided', 'open'],
    ['ann', 'open'],
    ['ann', 'open'],
  ]);
});

test.each([
  ['{"name": "Bike"}', /^It names no version: .* Give the .lsh file of that version.$/],
  ['{"format": 3}', /^It is from a later release/],
  ['{"format": 2', /^It is not a JSON object.$/],
  [contract(VERSION, 'T\nwho'), /^Line \d has an error/],
])('a version that cannot be read gets a sentence: %#', (text, problem) => {
  expect(audit(TIDY, { LOG }, { also: { 'protocol.json': text } })).toMatchObject({
    result: 'skipped',
    unreadable: [{ log: 'protocol.json', problem: expect.stringMatching(problem) }],
  });
});

test('so does a folder that is no project', async () => {
  expect(await folderWith(FILES).run('audit p.lsh log --also .')).toMatchObject({
    status: 2,
    stderr: '.: error[unreadable]: It has no protocol.json, so it is no generated project.\n',
  });
});
