import { compile, verify } from '@langshaw/core';
import { expect, test } from 'vitest';
import { EXAMPLES, TIDY } from '../../../../test/support/texts';
import { analyse } from '../../src/analysis';
import { ignoreFixes } from '../../src/diagnostics/ignore';
import { checkedFindings, compiledFindings } from '../../src/diagnostics/shown';
import { safeFixes } from '../../src/editing/fixes';
import { applyEdits } from '../../src/finding';

const WHO = 'who Rider, Dock';
const IDLE = `${WHO}, Idler`;

function shown(text) {
  const analysis = analyse(text);
  return checkedFindings(analysis, analysis.verifiable ? verify(analysis.protocol) : undefined);
}

const codesOf = (findings) => findings.map(({ code }) => code);

test.each([
  [`${IDLE}  # langshaw-ignore no-effect`, []],
  [`// langshaw-ignore: no-effect -- a spare role, and no dead-action\n${IDLE}`, []],
  [`# langshaw-ignore no-effect\n# Why.\n# langshaw-ignore dead-action\n${IDLE}`, ['unused-ignore']],
  [`# langshaw-ignore no-effect\n\n${IDLE}`, ['no-effect', 'unused-ignore']],
  ['who Rider  # langshaw-ignore no-effect\nwho Dock, Idler', ['no-effect', 'unused-ignore']],
  [`${IDLE}  # langshaw-ignore --no-effect`, ['no-effect', 'unknown-ignore']],
  [`${WHO}, Dock  # langshaw-ignore duplicate-name`, ['duplicate-name']],
  [`${WHO}  # langshaw-ignore needs-coordination`, []],
  [`${WHO}  # langshaw-ignored by all`, []],
])('%j leaves %j', (who, codes) => {
  expect(codesOf(shown(TIDY.replace(WHO, who)))).toEqual(codes);
});

test.each([
  [
    `${IDLE}  # langshaw-ignore no-efect -- why`,
    'Did you mean no-effect?',
    `${IDLE}  # langshaw-ignore no-effect -- why`,
  ],
  [
    `${IDLE}  # langshaw-ignore no-effect for now`,
    'A reason goes after',
    `${IDLE}  # langshaw-ignore no-effect -- for now`,
  ],
  [`${IDLE}  # langshaw-ignore all, no-effect`, '"all" is no diagnostic code', `${IDLE}  # langshaw-ignore no-effect`],
  [
    `${IDLE}  # langshaw-ignore no-effect, not-live`,
    'not-live cannot be silenced',
    `${IDLE}  # langshaw-ignore no-effect`,
  ],
  [`${WHO}  # langshaw-ignore no-effect -- why`, 'this line has no no-effect', WHO],
  [`# langshaw-ignore dead-action\n${WHO}`, 'the line below has no dead-action', WHO],
  [`${WHO}  # langshaw-ignore`, 'names no code', WHO],
])('%j gets a hint with a fix', (who, message, mended) => {
  const text = TIDY.replace(WHO, who);
  const hint = shown(text).find(({ code }) => code.endsWith('-ignore'));
  expect(hint.message).toContain(message);
  const fixed = applyEdits(text, safeFixes(analyse(text), hint)[0].edits);
  expect([fixed, shown(fixed)]).toEqual([TIDY.replace(WHO, mended), []]);
});

test.each([
  ['  Dock: Refuse(Ask)', '  # langshaw-ignore inherited-key\n  Dock: Refuse(Ask)'],
  [
    '  Dock: Refuse(Ask, Ask)  # langshaw-ignore no-effect -- why',
    '  Dock: Refuse(Ask, Ask)  # langshaw-ignore no-effect inherited-key -- why',
  ],
])('a quick fix silences the warning on %j', (line, mended) => {
  const [text, expected] = [line, mended].map((one) => TIDY.replace('  Dock: Refuse(ID, Ask)', one));
  const [{ edits }] = ignoreFixes(analyse(text), shown(text)[0]);
  expect([applyEdits(text, edits), shown(expected)]).toEqual([expected, []]);
});

test('a code of the compiler is judged once the protocol is compiled', () => {
  const codesWith = (line) => {
    const analysis = analyse(EXAMPLES['drone-landing'].replace(line, `${line}  # langshaw-ignore needs-coordination`));
    return codesOf(compiledFindings(analysis, compile(analysis.protocol, verify(analysis.protocol))));
  };
  expect(codesWith('Close -/> Land')).not.toContain('unused-ignore');
  expect(codesWith('who Drone, Tower')).toEqual(expect.arrayContaining(['needs-coordination', 'unused-ignore']));
});
