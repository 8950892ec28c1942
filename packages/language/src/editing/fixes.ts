// The quick fixes that are offered. Each is tried on the text first, so that none makes things worse.
import { groupBy } from '@langshaw/core';
import { analyse, type Analysis } from '../analysis';
import { applyEdits, type Finding, type Fix, severityOf } from '../finding';

/**
 * The fixes of a finding that remove it, add no error, and drop no rule that they are not about.
 * It takes an analysis of the text for each.
 */
export function safeFixes(analysis: Analysis, finding: Finding): Fix[] {
  const before = countsOf(analysis);
  const identity = identityOf(analysis, finding);
  return (finding.fixes?.() ?? []).filter(({ title, edits }) => {
    const mended = analyse(applyEdits(analysis.text, edits));
    const after = countsOf(mended);
    const countIn = (counts: typeof before, key: string): number => counts.get(key)?.length ?? 0;
    const isNew = (other: Finding): boolean => {
      const key = identityOf(mended, other);
      return severityOf(other) === 'error' && countIn(after, key) > countIn(before, key);
    };
    // A verdict's finding is not among the static ones, before or after.
    const isGone = countIn(after, identity) < Math.max(1, countIn(before, identity));
    // Around a syntax error, what was read is a guess, and the fix is there to change it.
    const dropped = finding.code === 'syntax' ? [] : droppedRules(analysis, mended);
    const subject = `${title} ${identity}`.normalize();
    const isNamed = (rule: string[]): boolean => rule.some((name) => subject.includes(name));
    return isGone && !mended.findings.some(isNew) && dropped.every(isNamed);
  });
}

/** The keys, saysos and conflicts that are gone or have lost a name, each as the names that it had. */
function droppedRules(before: Analysis, after: Analysis): string[][] {
  const rules = rulesOf(after);
  const unchanged = new Set(rules.map(String));
  const hasGrown = (rule: string[]): boolean => rules.some((other) => rule.every((word) => other.includes(word)));
  return rulesOf(before)
    .filter((rule) => !unchanged.has(String(rule)) && !hasGrown(rule))
    .map(([, ...names]) => names);
}

/** Each as its kind, and then its names. */
function rulesOf({ protocol }: Analysis): string[][] {
  const { keys, sayso, nono, nogo } = protocol;
  return [
    ...keys.map((key) => ['key', key]),
    ...sayso.map(({ attribute, ranking }) => ['sayso', attribute, ...ranking]),
    ...nono.map(({ actions }) => ['nono', ...actions]),
    ...nogo.map(({ source, target }) => ['nogo', source, target]),
  ];
}

function countsOf(analysis: Analysis): Map<string, Finding[]> {
  return groupBy(analysis.findings, (finding) => identityOf(analysis, finding));
}

/** Stays the same when the finding moves. */
function identityOf({ text }: Analysis, { code, span }: Finding): string {
  return `${code} ${text.slice(span.offset, span.end)}`;
}
