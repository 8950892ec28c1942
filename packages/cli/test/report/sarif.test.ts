import path from 'node:path';
import { CODES } from '@langshaw/language';
import { expect, test } from 'vitest';
import { EXAMPLES, TIDY } from '../../../../test/support/texts';
import { uriOf } from '../../src/io/uri';
import { folderWith } from '../support';

const runOf = async (text) => (await folderWith({}).json('check --format sarif -', text)).runs[0];

test('every rule is listed, with a description and help, though none has fired', async () => {
  const { rules } = (await runOf(TIDY)).tool.driver;
  expect(rules.map(({ id }) => id)).toEqual(Object.keys(CODES));
  const texts = ({ fullDescription, help }) => [fullDescription.text, help.text, help.markdown];
  expect(rules.filter((rule) => texts(rule).some(({ length }) => length < 20))).toEqual([]);
});

test('a counterexample is a code flow, in which joint actions share their step but not their order', async () => {
  const [{ codeFlows }] = (await runOf(EXAMPLES['library-loan'])).results;
  const steps = codeFlows[0].threadFlows[0].locations.map(({ executionOrder, location }) => [
    executionOrder,
    location.message.text,
  ]);
  expect(steps.slice(-2)).toEqual([
    [4, 'Step 4: Reader performs Withdraw'],
    [5, 'Step 4, at the same moment: Depot performs Lend'],
  ]);
});

test('braces are doubled, and standard input is an artifact with no address', async () => {
  const { results, artifacts } = await runOf(TIDY.replace('Dock: fee', 'Dock: {fee'));
  expect(results[0].message.text).toContain('"{{"');
  expect(results[0].locations[0].physicalLocation.artifactLocation).toEqual({ index: 0 });
  expect(artifacts).toEqual([{ description: { text: 'standard input' }, roles: ['standardStream'] }]);
});

test('a relative path keeps its folders, with either slash on Windows', () => {
  expect([uriOf('a/b c.lsh', path.win32), uriOf('.\\a\\b.lsh', path.win32), uriOf('a\\b.lsh', path.posix)]).toEqual([
    'a/b%20c.lsh',
    'a/b.lsh',
    'a%5Cb.lsh',
  ]);
});
