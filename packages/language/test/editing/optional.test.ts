// The line "#@ optional …": reading it, and editing it.
import { DEFAULT_LIMITS, runStages, searchRepairs, violationsOf } from '@langshaw/core';
import { expect, test } from 'vitest';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { snippet, TIDY } from '../../../../test/support/texts';
import { analyse } from '../../src/analysis';
import { summarise } from '../../src/diagnostics/summary';
import { verdictFindings } from '../../src/diagnostics/verdicts';
import { format } from '../../src/editing/format';
import { repairFixes } from '../../src/editing/repairs';
import { applyEdits, severityOf } from '../../src/finding';
import { at, fixed, lsp } from '../support';

const optionalIn = (text) => analyse(text).protocol.actions.flatMap((one) => (one.isOptional ? [one.name] : []));
const LIMITS = { ...DEFAULT_LIMITS, seconds: 60 };

/** The first diagnostic's message, and the text after the repair with this title. */
function repaired(text, title) {
  const source = analyse(text);
  const { verification } = runStages({ protocol: source.protocol, limits: LIMITS });
  const task = { protocol: source.protocol, verification, violation: violationsOf(verification)[0], limits: LIMITS };
  const fix = repairFixes(source, searchRepairs(task).found).find((one) => one.title.startsWith(title));
  return [verdictFindings(source, verification)[0].message, applyEdits(text, fix.edits)];
}

test.each(['optional Refuse, Return', 'optional Refuse and Return # why', 'optional Refuse\n#@ optional Return'])(
  'it declares, and is not counted: %j',
  (line) => {
    const source = analyse(`${TIDY}#@ ${line}`);
    expect([optionalIn(source.text), source.findings, source.requirements]).toEqual([['Refuse', 'Return'], [], []]);
    expect(summarise(source, runStages({ protocol: source.protocol, limits: LIMITS }).verification).label).toBe(
      'not live',
    );
  },
);

test.each([
  [
    '#@ optional Retrun',
    'error',
    'Retrun is no action of this protocol. Did you mean Return? This line makes no action',
  ],
  ['#@ optional Complain', 'error', 'Complain is no action of this protocol. Only an action can be optional'],
  ['#@ optional Return, fee', 'error', 'fee is no action'],
  ['#@ optional', 'warning', 'This line makes no action optional.'],
  ['#@ optional extras', 'warning', 'extras is no action'],
  ['# @optional Return', 'warning', 'With "# @" it is only a comment.'],
])('%j is not read', (line, severity, message) => {
  const [finding] = analyse(TIDY + line).findings;
  expect([optionalIn(TIDY + line), severityOf(finding)]).toEqual([[], severity]);
  expect(finding.message).toContain(message);
});

test('"optional" is still a name, and a remark is still a comment', () => {
  const text =
    'T\nwho optional\nwhat ID key, optional\ndo optional: A(ID, x) optional(ID, A)\nsayso optional: x\n# @optional x\n';
  expect(analyse(`${text}#@ optional sees x\n#@ optional only after A`).protocol.requirements).toHaveLength(2);
  expect(optionalIn(`${text}#@ optional optional`)).toEqual(['optional']);
  expect(analyse(text).findings).toEqual([]);
});

test('it is formatted, mended and renamed', async () => {
  expect(format(analyse(`${TIDY}#@optional  Return ,Refuse`))).toBe(`${TIDY}#@ optional Return, Refuse\n`);
  expect(fixed(`${TIDY}#@ optional Retrun`)).toBe(`${TIDY}#@ optional Return`);
  const request = at(`${TIDY}#@ optional Ret§urn`, { newName: 'Back' });
  const [edits] = Object.values((await lsp.RenameProvider.rename(...request)).changes);
  expect(optionalIn(TextDocument.applyEdits(request[0].textDocument, edits))).toEqual(['Back']);
});

test('a possible that fails only because an action is obligatory says so, and has that repair', () => {
  const text = `${snippet('B', 'P: A(ID) C(ID, A); Q: B(ID, A)')}#@ possible B and not C\n`;
  expect(repaired(text, 'Make C optional')).toEqual([
    expect.stringContaining('only because C is obligatory'),
    `${text}#@ optional C\n`,
  ]);
});

test.each([
  ['#@ optional B\n', ''],
  ['#@ optional C, B # why\n', '#@ optional C # why\n'],
])('a stuck enactment says who has declined what, and a repair makes that obligatory: %j', (line, after) => {
  const text = snippet('D', 'P: A(ID) C(ID, A) D(ID, B); Q: B(ID, A)');
  expect(repaired(text + line, 'Make B obligatory')).toEqual([
    expect.stringContaining('If Q declines B, nothing meets "D".'),
    text + after,
  ]);
});
