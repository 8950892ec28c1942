import fc from 'fast-check';
import { expect, test } from 'vitest';
import { TIDY } from '../../../../test/support/texts';
import { runs } from '../../../core/test/support/arbitrary';
import { analyse } from '../../src/analysis';
import { hasErrors } from '../../src/finding';
import { findings, fixed, scan } from '../support';

const titled = (title) => TIDY.replace('Bike Hire', title);

test('a first line that starts with a section word is the title, whatever names it has', () => {
  for (const word of ['who', 'what', 'do', 'sayso', 'nono', 'nogo']) {
    for (const rest of ['if', 'fee', 'Rider', 'Ask', 'ID key', 'Rider: fee', 'Ask -/> Return'])
      expect(analyse(titled(`${word} ${rest}`))).toMatchObject({
        verifiable: true,
        protocol: { name: `${word} ${rest}` },
      });
  }
  expect(findings(titled('what fee'))).toEqual([]);
});

test.each([
  ['nono Ask and Return', true],
  ['nogo Ask -/> Return', true],
  ['what Unlock', false],
  ['do Dock: Repair(ID)', false],
])('the title "%s" may be meant as an item, and is reported', (title, isError) => {
  const all = analyse(titled(title)).findings;
  expect([all.map(({ code }) => code), hasErrors(all)]).toEqual([['ambiguous-title'], isError]);
});

test('a section that stands first, and only there, is no title', () => {
  expect(findings(titled(''))).toEqual([['syntax', 'who', expect.stringContaining('has no name')]]);
});

test('a control character is named wherever it stands, and removing it gives the protocol back', () => {
  const controls = fc.constantFrom('\x01', '\x07', '\x1a', '\x1b', '\x7f', '\x9b', '\x1b[32m', '\x1b[1;31m');
  const text = `\n${TIDY}#@ possible Return\n`;
  const { offset: mark } = scan(text).at(-1);
  const property = fc.property(controls, fc.noBias(fc.nat(text.length)), (control, place) => {
    fc.pre(place !== mark + 1);
    const damaged = text.slice(0, place) + control + text.slice(place);
    const analysis = analyse(damaged);
    const code = control.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0');
    const first = analysis.findings.find(({ span }) => span.offset === place);
    expect(first?.message).toContain(`control character here, U+${code}`);
    expect([analysis.verifiable, analysis.protocol.name.includes(control)]).toEqual([false, false]);
    expect(fixed(damaged, 'Remove the control characters of this line')).toBe(text);
  });
  fc.assert(property, runs(300));
});

test('colour codes hide no section and make no title, and in a comment they are a hint', () => {
  const coloured = `\x1b[32m# pasted\x1b[0m\n${TIDY.replace(/^(who|what|do)/gm, '\x1b[35m$1\x1b[0m')}`;
  expect(analyse(coloured).protocol).toMatchObject({ name: 'Bike Hire', roles: ['Rider', 'Dock'] });
  expect(findings(coloured).map(([, marked]) => marked)).toEqual(['\x1b[32m', '\x1b[35m', '\x1b[35m', '\x1b[35m']);
  expect(findings(`${TIDY}# bell \x07`)).toEqual([['control-character', '\x07', expect.stringContaining('U+0007')]]);
});
