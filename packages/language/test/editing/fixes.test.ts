import { AstUtils } from 'langium';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { TIDY } from '../../../../test/support/texts';
import { runs } from '../../../core/test/support/arbitrary';
import { analyse } from '../../src/analysis';
import { safeFixes } from '../../src/editing/fixes';
import { applyEdits, severityOf } from '../../src/finding';
import { damagedTexts, misnamedTexts } from '../arbitrary';

/** Each key, each place in a ranking and each conflict, as the names that it is about. */
function commitmentsOf({ symbols, protocol: { keys, actions, sayso, nono, nogo } }) {
  const ownKeys = (action) =>
    action.keys.filter((key) =>
      symbols
        .named(key)
        .filter(({ isPlainItem }) => isPlainItem)
        .some(({ node }) =>
          AstUtils.hasContainerOfType(node, (container) => container === symbols.actions.get(action.name)),
        ),
    );
  const pairs = (names) => names.flatMap((a, index) => names.slice(index + 1).map((b) => [a, b]));
  return [
    ...keys.map((key) => ['key', key]),
    ...actions.flatMap((action) => ownKeys(action).map((key) => ['key of', action.name, key])),
    ...sayso.flatMap(({ attribute, ranking }) => ranking.map((role) => ['sayso', attribute, role])),
    ...sayso.flatMap(({ attribute, ranking }) => pairs(ranking).map((pair) => ['rank', attribute, ...pair])),
    ...nono.flatMap((line) => pairs(line.actions.toSorted()).map((pair) => ['nono', ...pair])),
    ...nogo.map(({ source, target }) => ['nogo', source, target]),
  ];
}

test('a quick fix removes its diagnostic, adds no error, and drops no key, ranking or conflict that it does not name', () => {
  const mended = new Set();
  const marks = ({ text, findings }, test) =>
    findings.filter(test).map(({ code, span }) => `${code} ${text.slice(span.offset, span.end)}`);
  const errors = (analysis) => marks(analysis, (finding) => severityOf(finding) === 'error');
  const property = fc.property(fc.oneof(damagedTexts(), misnamedTexts()), (text) => {
    const before = analyse(text);
    for (const finding of before.findings) {
      const [mark] = marks(before, (other) => other === finding);
      const count = (analysis) => marks(analysis, () => true).filter((other) => other === mark).length;
      for (const { title, edits } of safeFixes(before, finding)) {
        const after = analyse(applyEdits(text, edits));
        const kept = new Set(commitmentsOf(after).map(String));
        const isNamed = ([, ...names]) => names.some((name) => title.includes(name) || mark.normalize().includes(name));
        expect(count(after), title).toBeLessThan(count(before));
        // An unread requirement turns from a warning into an error once another can be read.
        const known = [...errors(before), ...marks(before, ({ code }) => code === 'unread-requirement')];
        expect(known, title).toEqual(expect.arrayContaining(errors(after)));
        // A control character may stand inside a name, so what was read around it is a guess.
        const read = title.startsWith('Remove the control characters') ? [] : commitmentsOf(before);
        expect(
          read.filter((item) => !kept.has(String(item)) && !isNamed(item)),
          title,
        ).toEqual([]);
        mended.add(finding.code);
      }
    }
  });
  // Random damage seldom draws these codes.
  const rare = [
    `${TIDY}sayso Rider: fee`,
    `${TIDY}sayso Rider: Ask`,
    `${TIDY}do Dock: Audit(Case key, Ask)`,
    `${TIDY}do Dock: Quote(ID, fee)`,
    `${TIDY}do Dock: Mend(ID, Part key, Ask, cost)\nRider: Settle(ID, cost)\nsayso Dock: cost`,
    `${TIDY}do Rider: Thank(Return)`,
    `${TIDY}do Dock: Find(ID, Flaw key, Ask) Mend(ID, Flaw, Find) Bill(ID, Mend)`,
    `${TIDY}do Dock: Find(ID, Flaw key, Ask) Mend(ID, Flaw, Find) Sign(ID, Ask) Bill(ID, each Mend)\nnogo Sign -/> Find`,
    `${TIDY}# \x07`,
    TIDY.replace('Bike Hire', 'nono Ask Return'),
    TIDY.replace(/(sayso\s+Ride)r/, '$1r\u0301'),
  ];
  fc.assert(property, { ...runs(600), examples: rare.map((text) => [text]) });
  expect([...mended].sort()).toEqual([
    'ambiguous-attribute',
    'ambiguous-title',
    'control-character',
    'disjoint-keys',
    'duplicate-name',
    'duplicate-sayso',
    'early-action',
    'inherited-key',
    'missing-key',
    'missing-sayso',
    'no-effect',
    'sayso-on-action',
    'some-binding',
    'syntax',
    'unclosed-key',
    'unknown-action',
    'unknown-name',
    'unknown-role',
    'unread-requirement',
  ]);
});

test('no fix removes a line that alone keeps a stray word off the sayso above it', () => {
  const titles = (rest) => {
    const analysis = analyse(TIDY.replace('nono\n  Unlock Refuse', `Lock Refuse\n${rest}`));
    const unknown = analysis.findings.find(({ code }) => code === 'unknown-action');
    return safeFixes(analysis, unknown).map(({ title }) => title);
  };
  expect(titles('')).toContain('Remove the conflict with Lock');
  expect(titles('or not Ask')).not.toContain('Remove the conflict with Lock');
});

test('a typo in a conflict of three actions is mended', () => {
  const analysis = analyse(TIDY.replace('Unlock Refuse', 'Unlock Retrun Refuse'));
  const unknown = analysis.findings.find(({ code }) => code === 'unknown-action');
  expect(safeFixes(analysis, unknown).map(({ title }) => title)).toContain('Change to "Return"');
});
