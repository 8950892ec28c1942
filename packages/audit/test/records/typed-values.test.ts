import { readFileSync } from 'node:fs';
import { typeSchemasOf } from '@langshaw/contract';
import { expect, test } from 'vitest';
import { protocolOf, snippet } from '../../../../test/support/texts';
import { audit, present } from '../support';

const { types } = JSON.parse(readFileSync('docs/vectors/types.json', 'utf8'));
const typed = (type: string) =>
  protocolOf(`${snippet('B', 'P: A(ID, x); Q: B(ID, x); sayso P: x')}#@ type x: ${type}\n`);
const line = (role: string, action: string, json: string, event = 'performs', key = 1) =>
  `{"role":"${role}","event":"${event}","action":"${action}","keys":{"ID":${key}},"values":{"x":${json}}}`;
const verdictsOn = (type: string, lines: string[]) =>
  audit(typed(type), [...lines, ...present(['P', 'Q'])]).report().enactments;

test('the published schemas are those of a contract', () => {
  const published = JSON.parse(readFileSync('docs/vectors/type-schemas.json', 'utf8'));
  expect(published).toEqual(types.map(({ type }) => typeSchemasOf(typed(type)).x));
});

test.each(types)('an audit meets the vectors (%#)', ({ type, right, wrong }) => {
  const statusOf = (json: string) => verdictsOn(type, [line('P', 'A', json), line('Q', 'B', json)])[0].status;
  expect(right.filter((json) => statusOf(json) !== 'complete')).toEqual([]);
  expect(wrong.filter((json) => statusOf(json) !== 'violated')).toEqual([]);
});

test('the role that has bound the value is at fault, also after an enactment of the same pattern', () => {
  const [right, wrong] = ['[{"kilos":1}]', '[{"kilos":1},{"kilos":"20t"}]'];
  const lines = [right, wrong].flatMap((json, key) => [
    line('Q', 'B', json, 'performs', key),
    line('P', 'A', json, 'performs', key),
  ]);
  expect(verdictsOn('[{ kilos: integer }]', lines)).toMatchObject([
    {
      status: 'violated',
      role: 'P',
      reason: expect.stringContaining('in A, but x[1].kilos must be a whole number'),
      protocolLine: expect.any(Number),
    },
    { status: 'complete' },
  ]);
});

test('a role whose own log has a right value is not blamed', () => {
  const [verdict] = verdictsOn('integer', [line('P', 'A', '1'), line('Q', 'A', 'true', 'hears')]);
  expect([verdict.status, verdict.role]).toEqual(['violated', undefined]);
});
