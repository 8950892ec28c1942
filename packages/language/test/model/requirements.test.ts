// Reading requirements, and the editor's features on them.
import { DEFAULT_LIMITS, runStages } from '@langshaw/core';
import { describe, expect, test } from 'vitest';
import { TextDocument } from 'vscode-languageserver-textdocument';
import { snippet, TIDY } from '../../../../test/support/texts';
import { analyse } from '../../src/analysis';
import { summarise } from '../../src/diagnostics/summary';
import { verdictFindings } from '../../src/diagnostics/verdicts';
import { format } from '../../src/editing/format';
import { severityOf } from '../../src/finding';
import { at, exercise, findings, fixed, lsp } from '../support';

const read = (text) => analyse(text).protocol.requirements;
const decided = (text) => {
  const { protocol } = analyse(text);
  return runStages({ protocol, limits: DEFAULT_LIMITS }).verification;
};

describe('reading', () => {
  const WORDY =
    'T\nwho only, never\nwhat ID key, sees\ndo\n only: never(ID, after) not(ID, never)\n never: sees(ID, not)\nsayso only: after\n';

  test.each([
    ['never never', { kind: 'never', expression: 'never' }],
    ['never sees', { kind: 'never', expression: 'sees' }],
    ['never sees or not not', { kind: 'never', expression: { any: ['sees', { not: 'not' }] } }],
    ['always not and after', { kind: 'always', expression: { all: ['not', 'after'] } }],
    ['never only after after', { kind: 'only-after', action: 'never', expression: 'after' }],
    ['never sees after', { kind: 'sees', role: 'never', attributes: ['after'] }],
    ['never never sees after', { kind: 'never-sees', role: 'never' }],
    ['only sees after and after', { kind: 'sees', attributes: ['after', 'after'] }],
    ['only sees after // why', { kind: 'sees', role: 'only', text: 'only sees after' }],
  ])('a keyword can be a name: %s', (line, expected) => {
    expect(read(`${WORDY}#@ ${line}`)).toMatchObject([expected]);
  });

  test('it can stand on any line, and changes nothing else', async () => {
    const lines = TIDY.replace('Ask, bike', 'Ask,\n    bike').split('\n');
    const plain = analyse(lines.join('\n')).protocol;
    for (const index of lines.keys()) {
      const text = lines.toSpliced(index, 0, '#@ never Unlock and Refuse').join('\n');
      const { protocol, findings: found } = await exercise(text, text.indexOf('never Unlock') + 8);
      expect([found, protocol.requirements]).toMatchObject([[], [{ kind: 'never', line: index + 1 }]]);
      expect(protocol.actions).toEqual(plain.actions);
    }
  });

  test.each([
    ['nevr Ask', 'must have one of the forms'],
    ['never Aks', 'Did you mean Ask?'],
    ['never Ask Return', 'Expected "and" or "or" here'],
    ['never Ask, Return', 'A comma can be misread'],
    ['never not', 'after "not"'],
    ['never Rider', 'Rider is no action or attribute'],
    ['Return only after not Ask', 'cannot have "not"'],
    ['fee only after Ask', 'fee is no action'],
    ['Rider sees fee or bike', 'Expected a comma here, not "or"'],
    ['Rider sees fee and', 'Expected an attribute after "and"'],
    ['Rider never sees Ask', 'Ask is no attribute'],
    ['Rider never sees ID', 'ID is no attribute'],
    ['Rdier never sees fee', 'Did you mean Rider?'],
    [`never ${'('.repeat(5000)}`, 'nested more than 100 deep'],
  ])('a slip is never taken for a requirement (%#)', (line, message) => {
    for (const [other, severity] of [
      ['', message.startsWith('Did you mean') ? 'error' : 'warning'],
      ['#@ possible Ask\n', 'error'],
    ]) {
      const analysis = analyse(`${TIDY}${other}#@ ${line}\n`);
      expect(analysis.findings.map((one) => [one.code, severityOf(one), one.message])).toEqual([
        ['unread-requirement', severity, expect.stringContaining(message)],
      ]);
      expect(summarise(analysis, decided(analysis.text)).notes).toEqual(['1 requirement was not read']);
    }
  });

  test('a mark in the wrong place or form is named, and a plain comment is left alone', () => {
    const codes = (text) => findings(text).map(([code]) => code);
    expect(codes(`${TIDY}# @ never Ask`)).toEqual(['unread-requirement']);
    expect(codes(TIDY.replace('Unlock Refuse', 'Unlock Refuse #@ never Ask'))).toEqual(['unread-requirement']);
    expect(codes(`${TIDY}#@ possible Ask\u2028#@ never Ask`)).toEqual(['unread-requirement']);
    expect(codes(`${TIDY.replace('Unlock Refuse', 'Unlock Refuse #@ ann')}# @todo\n# #@ never Ask`)).toEqual([]);
    expect(fixed(`${TIDY}#@ Never Ask`)).toBe(`${TIDY}#@ never Ask`);
  });
});

describe('verdicts', () => {
  test('the summary is green only once each requirement is known to hold', () => {
    const summary = (lines, verification = decided(TIDY + lines)) => {
      const { status, label } = summarise(analyse(TIDY + lines), verification);
      return `${status}: ${label}`;
    };
    expect(summary('#@ possible Return')).toBe('safe-and-live: safe and live, 1 requirement met');
    expect(summary('#@ possible Return\n#@ never Return')).toBe(
      'unmet-requirement: safe and live, 1 of 2 requirements violated',
    );
    expect(summary('#@ possible Return', decided(TIDY))).toBe('verifying: safe and live, checking 1 requirement');
  });

  test.each([
    ['always Ask or not Ask', '"Ask or not Ask" is true whatever happens'],
    ['never (Unlock or fee) and not Unlock and not fee', 'is false whatever happens'],
    ['possible not (Return and not Return)', 'is true whatever happens'],
  ])('"%s" holds by its form alone', (line, reason) => {
    const text = `${TIDY}#@ ${line}`;
    expect(verdictFindings(analyse(text), decided(text))).toMatchObject([
      { code: 'vacuous-requirement', message: expect.stringContaining(reason) },
    ]);
  });

  test.each(['never D', 'never D and B', 'always B or not D', 'D only after B', 'possible not y', 'B only after B'])(
    '"%s" holds for a trivial reason',
    (line) => {
      const text = `${snippet('B', 'P: A(ID) B(ID, A) D(ID, A, y); sayso P: y; nogo A -/> D')}#@ ${line}`;
      expect(verdictFindings(analyse(text), decided(text)).map(({ code }) => code)).toEqual([
        'dead-action',
        'vacuous-requirement',
      ]);
    },
  );
});

describe('editor features', () => {
  const labels = async (line) =>
    (await lsp.CompletionProvider.getCompletion(...at(`${TIDY}#@ ${line}`))).items.map(({ label }) => label);
  const ACTIONS = ['Ask', 'Unlock', 'Refuse', 'Return'];

  test.each([
    ['§', ['possible', 'never', 'always', 'optional', 'type', ...ACTIONS, 'Rider', 'Dock']],
    ['never §', ['not', ...ACTIONS, 'bike', 'fee']],
    ['never Ask §', ['and', 'or']],
    ['Return §', ['only']],
    ['Return only after Un§', ['Unlock']],
    ['Dock §', ['sees', 'never']],
    ['Dock never sees bike, §', ['fee']],
    ['optional Ask, §', ['Unlock', 'Refuse', 'Return']],
    ['never Ask # §', []],
  ])('completion after "%s"', async (line, expected) => {
    expect((await labels(line)).sort()).toEqual(expected.sort());
  });

  test('rename, definition and hover work from a requirement, and into one', async () => {
    const marked = `#@ Dock never sees f§ee\n${TIDY}#@ always fee or Refuse`;
    const [document, params] = at(marked, { newName: 'price' });
    const [edits] = Object.values((await lsp.RenameProvider.rename(document, params)).changes);
    expect(TextDocument.applyEdits(document.textDocument, edits)).toBe(
      marked.replace('§', '').replaceAll('fee', 'price'),
    );
    expect((await lsp.DefinitionProvider.getDefinition(document, params))[0].targetSelectionRange.start.line).toBe(8);
    const hover = async (text) => (await lsp.HoverProvider.getHoverContent(...at(text))).contents.value;
    expect(await hover(marked)).toContain('Attribute `fee`');
    expect(await hover(`${TIDY}#@ al§ways fee`)).toContain('every enactment ends with this');
  });

  test('the formatter spaces a requirement, and leaves an unreadable one alone', () => {
    expect(format(analyse(`${TIDY}#@never  not( Ask or fee ) # c\n#@ a  note\n`))).toBe(
      `${TIDY}#@ never not (Ask or fee)  # c\n#@ a  note\n`,
    );
  });

  test('a section does not fold the requirements after it', async () => {
    const ranges = await lsp.FoldingRangeProvider.getFoldingRanges(...at(`${TIDY}\n#@ possible Ask\n`));
    expect(Math.max(...ranges.map(({ endLine }) => endLine))).toBe(TIDY.trimEnd().split('\n').length - 1);
  });
});
