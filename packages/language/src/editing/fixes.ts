// The quick fixes that are offered. Each is tried on the text first, so that none makes things worse.
import { groupBy } from '@langshaw/core';
import { analyse, type Analysis } from '../analysis';
import { applyEdits, type Finding, type Fix, severityOf } from '../finding';

/** The fixes of a finding that remove it and add no error. It takes an analysis of the text for each. */
export function safeFixes(analysis: Analysis, finding: Finding): Fix[] {
  const before = countsOf(analysis);
  const identity = identityOf(analysis, finding);
  return (finding.fixes?.() ?? []).filter(({ edits }) => {
    const mended = analyse(applyEdits(analysis.text, edits));
    const after = countsOf(mended);
    const countIn = (counts: typeof before, key: string): number => counts.get(key)?.length ?? 0;
    const isNew = (other: Finding): boolean => {
      const key = identityOf(mended, other);
      return severityOf(other) === 'error' && countIn(after, key) > countIn(before, key);
    };
    // A verdict's finding is not among the static ones, before or after.
    const isGone = countIn(after, identity) < Math.max(1, countIn(before, identity));
    return isGone && !mended.findings.some(isNew);
  });
}

function countsOf(analysis: Analysis): Map<string, Finding[]> {
  return groupBy(analysis.findings, (finding) => identityOf(analysis, finding));
}

/** Stays the same when the finding moves. */
function identityOf({ text }: Analysis, { code, span }: Finding): string {
  return `${code} ${text.slice(span.offset, span.end)}`;
}
