import {
  runStages,
  DEFAULT_LIMITS,
  isSafeAndLive,
  searchRepairs,
  undecided,
  verify,
  violationsOf,
} from '@langshaw/core';
import { describe, expect, test } from 'vitest';
import { SMALL } from '../../../../test/support/families';
import { EXAMPLES, snippet, TIDY } from '../../../../test/support/texts';
import { analyse } from '../../src/analysis';
import { repairFixes } from '../../src/editing/repairs';
import { applyEdits } from '../../src/finding';
import { parseQuery } from '../../src/query';
import { summarise } from '../../src/diagnostics/summary';
import { verdictFindings } from '../../src/diagnostics/verdicts';

const summary = (text) => summarise(analyse(text), verify(analyse(text).protocol));

test('a violation is marked on its pair or clause, and each step links to its action', () => {
  const marks = (text) =>
    verdictFindings(analyse(text), verify(analyse(text).protocol)).map(({ code, span, related }) => [
      code,
      text.slice(span.offset, span.end),
      related?.map((link) => text.slice(link.span.offset, link.span.end + 1)),
    ]);
  expect(marks(EXAMPLES['library-loan'])).toEqual([
    ['unsafe-nono', 'Withdraw Lend', ['Request(', 'Offer(', 'Confirm(', 'Withdraw(', 'Lend(']],
  ]);
  expect(marks(EXAMPLES['clinic-referral'])).toEqual([
    ['not-live', 'Treat or Reassure', ['Visit(', 'Refer(', 'Deny(']],
  ]);
  expect(marks(snippet('A', 'P: A(ID) B(ID, A); nogo A -/> B'))).toEqual([['dead-action', 'B', undefined]]);
});

test('the summary is green only for a verified text with no error, and says what it holds for', () => {
  expect(summary(TIDY)).toEqual({ status: 'safe-and-live', label: 'safe and live', notes: [] });
  expect(summary(TIDY.replace('-/> Return', '-/> Retrun')).notes).toEqual(['ignoring conflicts with 1 unknown action']);
  expect(summary(EXAMPLES['journal-review']).notes).toEqual([]);
  expect(summary(snippet('C', 'P: A(ID, K key) B(ID, L key); Q: C(ID, K, L, A, B)')).notes).toEqual([
    'for up to 2 bindings of K and L',
  ]);
  expect(summary(`${TIDY}do Dock: Wave(ID, hand)`).status).toBe('has-errors');
  expect(summarise(analyse(TIDY), undecided('crash')).status).toBe('inconclusive');
});

describe('no slip in an unsafe pair gives "safe"', () => {
  const LOAN = EXAMPLES['library-loan'];

  test.each([
    ['Lned', /Did you mean Lend\?$/],
    ['lend', /has "l" in place of "L"/],
    ['L\u0435nd', /has "е" \(U\+0435\) in place of "e" \(U\+0065\)/],
    ['\uFF2Cend', /U\+FF2C/],
    ['Le\u200Dnd', /has an invisible U\+200D after "Le"/],
    ['Lend\u200C', /invisible U\+200C/],
    ['Lend\uFE0F', /invisible U\+FE0F/],
    ['Le\u200Bnd', /invisible U\+200B after "Le"/],
    ['Le\uFEFFnd', /invisible U\+FEFF/],
    ['due', /is an attribute/],
    ['Depot', /is a role/],
  ])('%j for Lend', (slip, message) => {
    const analysis = analyse(LOAN.replace('Withdraw Lend', `Withdraw ${slip}`));
    const verification = verify(analysis.protocol);
    expect(analysis.findings).toMatchObject([
      { code: 'unknown-action', severity: 'error', message: expect.stringMatching(message) },
    ]);
    expect([verification.safety.verdict, summarise(analysis, verification).status]).toEqual([
      'inconclusive',
      'has-errors',
    ]);
  });

  test('the hidden character may be in the declaration', () => {
    const text = LOAN.replaceAll('Lend', 'Le\u200Dnd').replace('Withdraw Le\u200Dnd', 'Withdraw Lend');
    expect(analyse(text).findings[0].message).toMatch(/That name has an invisible U\+200D/);
  });

  test.each(['\v', '\f', '\u0085', '\u2028', '\u2029'])('%j ends a comment', (lineBreak) => {
    expect(summary(LOAN.replace(/nono\s+/, `nono # conflicts${lineBreak}`)).status).toBe('unsafe');
  });
});

test.each([
  ['a missing sayso', TIDY.replace('  Rider > Dock: bike\n', '')],
  ['a misspelt clause', TIDY.replace('Return or', 'Retrun or')],
  ['a role as an item', TIDY.replace('Ask(ID', 'Ask(ID, Dock')],
])('%s gives one error, and not its consequences too', (_, text) => {
  const analysis = analyse(text);
  const verification = verify(analysis.protocol);
  expect([analysis.findings.length, verdictFindings(analysis, verification)]).toEqual([1, []]);
  expect([verification.liveness.verdict, summarise(analysis, verification).status]).toEqual(['violated', 'has-errors']);
});

describe('repairs as edits', () => {
  function titles(text) {
    const source = analyse(text);
    const verification = verify(source.protocol);
    const [violation] = violationsOf(verification);
    const limits = { ...DEFAULT_LIMITS, seconds: 60 };
    const fixes = repairFixes(
      source,
      searchRepairs({ protocol: source.protocol, verification, violation, limits }).found,
    );
    for (const { edits } of fixes) expect(isSafeAndLive(verify(analyse(applyEdits(text, edits)).protocol))).toBe(true);
    return fixes.map(({ title }) => title);
  }

  test('for an unsafe pair, the one that keeps the most outcomes first', () => {
    expect(titles(EXAMPLES['library-loan'])).toMatchInlineSnapshot(`
      [
        "Let Reader win a tie: add a ranked "outcome" to Withdraw and Lend (keeps every good outcome, needs a handshake for Lend)",
        "Add nogo Confirm -/> Withdraw (keeps every good outcome, needs a handshake for Lend)",
        "Add nono Confirm Withdraw (rules out Confirm with Withdraw)",
      ]
    `);
    expect(titles(SMALL.replace('  Book Decline\n', ''))).toContainEqual(
      expect.stringMatching(/^Add nono Book Decline \(/),
    );
  });

  test('for an unmet clause, and never by an action that always happens', () => {
    expect(titles(EXAMPLES['clinic-referral'])).toMatchInlineSnapshot(`
      [
        "Widen the clause to "Treat or Reassure or Deny" (keeps every good outcome)",
        "Change sayso to Specialist > Insurer: budget (keeps every good outcome)",
        "Change sayso to Insurer > Specialist: budget (keeps every good outcome, needs a handshake for Treat)",
      ]
    `);
  });

  test('a new line never parts a comment from its continuation', () => {
    const continued = '  Withdraw Lend  # Not both,\n                 # ever.\n';
    const text = EXAMPLES['library-loan'].replace('  Withdraw Lend\n', continued);
    const source = analyse(text);
    const repair = { change: { kind: 'nono', actions: ['Confirm', 'Withdraw'] }, outcomesLost: 0, ordersLost: 0 };
    const [{ edits }] = repairFixes(source, [repair]);
    expect(applyEdits(text, edits)).toContain(`${continued}  Confirm Withdraw\n`);
  });

  test('by granting a sayso, on a line that has other attributes too', () => {
    expect(titles(snippet('A', 'R: S(ID); P: A(ID, y); Q: B(ID, A, x, y); sayso Q: x, y'))).toContainEqual(
      expect.stringMatching(/^Change sayso to Q > P: y \(/),
    );
  });

  test('for a key that nobody must bind, by taking it out of "what"', () => {
    const text = snippet('K key, B or C', 'P: A(ID) C(ID, A); Q: B(ID, K, A); nogo C -/> B');
    const [{ message, fixes }] = verdictFindings(analyse(text), verify(analyse(text).protocol));
    expect(message).toMatch(/at least once/);
    expect(summary(applyEdits(text, fixes()[0].edits)).status).toBe('safe-and-live');
  });

  test('by making an action wait', () => {
    expect(titles(snippet('B', 'P: Open(ID) A(ID, Open); Q: B(ID, Open); nogo A -/> B'))).toContainEqual(
      expect.stringMatching(/^Make A wait for B \(/),
    );
  });
});

test.each([
  ['Return and not Refuse or fee', { query: { any: [{ all: ['Return', { not: 'Refuse' }] }, 'fee'] } }],
  ['not (Ask or Return), fee', { query: { all: [{ not: { any: ['Ask', 'Return'] } }, 'fee'] } }],
  ['Retrun', { problem: 'Retrun is no action or attribute of this protocol. Did you mean Return?' }],
  ['Ask and', { problem: 'Expected the name of an action or attribute after "and".' }],
  ['Ask Return', { problem: 'Expected "and" or "or" here, not "Return".' }],
  ['('.repeat(5000), { problem: 'The question is nested more than 100 deep.' }],
])('the question %#', (text, expected) => {
  expect(parseQuery(text, analyse(TIDY))).toEqual(expected);
});

test('where keys do not nest, each claim that an action never happens states its bound', () => {
  const body = 'P: A(ID, K key) B(ID, K) C(ID, K) D(ID, L key) E(ID, K, L) All(ID, A, B, C) Loop(ID, Loop); nono A B C';
  const analysis = analyse(`${snippet('D', body)}#@ never All\n#@ possible All`);
  const { verification, compilation } = runStages({
    protocol: analysis.protocol,
    limits: DEFAULT_LIMITS,
    wantsBspl: true,
  });
  const claims = [...verdictFindings(analysis, verification).map(({ message }) => message), compilation.text].flatMap(
    (text) => text.match(/\w+ can never (happen|be sent)( with up to \d)?/g) ?? [],
  );
  expect(claims).toEqual([
    'All can never happen with up to 2',
    'Loop can never happen',
    'All can never happen with up to 2',
    'All can never happen with up to 2',
    'All can never be sent with up to 2',
    'Loop can never be sent',
  ]);
});
