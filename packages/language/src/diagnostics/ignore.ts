// `# langshaw-ignore CODE`, at the end of a line or alone on the line above, silences that warning or hint there.
import { type Finding, type Fix, insert, severityOf } from '../finding';
import type { Source } from '../model/source';
import { type Line, lineAt, lineEndOf } from '../syntax/lines';
import { endOf } from '../syntax/tokens';

const DIRECTIVE = /^(?:#|\/\/)\s*langshaw-ignore\s+(.*)/;

export function withoutIgnored(source: Source, findings: readonly Finding[]): Finding[] {
  if (!source.text.includes('langshaw-ignore')) return [...findings];
  const isIgnored = (finding: Finding): boolean =>
    canBeIgnored(finding) && directiveLines(source, finding).some((line) => codesOn(line).includes(finding.code));
  return findings.filter((finding) => !isIgnored(finding));
}

/** The fix that silences a finding, if it is one that can be silenced. */
export function ignoreFixes(source: Source, finding: Finding): Fix[] {
  if (!canBeIgnored(finding)) return [];
  const { text } = source;
  const { code } = finding;
  const lines = directiveLines(source, finding);
  const title = `Ignore ${code} on this line`;
  const existing = lines.find((line) => codesOn(line).length > 0)?.comment;
  if (existing) return [{ title, edits: [insert(endOf(existing), ` ${code}`)] }];
  const [{ offset, tokens }] = lines;
  const start = tokens.at(0)?.startOffset ?? offset;
  const indent = text.slice(offset, start).replace('\uFEFF', '');
  return [{ title, edits: [insert(start, `# langshaw-ignore ${code}${lineEndOf(text)}${indent}`)] }];
}

function canBeIgnored(finding: Finding): boolean {
  return severityOf(finding) !== 'error' && finding.code !== 'inconclusive' && finding.code !== 'too-many-problems';
}

/** The finding's first line, and the line above where that holds no code. */
function directiveLines({ syntax: { lines } }: Source, { span }: Finding): Line[] {
  const own = lineAt(lines, span.offset);
  const above = own.offset > 0 ? lineAt(lines, own.offset - 1) : undefined;
  return above?.tokens.length === 0 ? [own, above] : [own];
}

function codesOn({ comment }: Line): string[] {
  return DIRECTIVE.exec(comment?.image ?? '')?.[1].split(/[\s,:]+/) ?? [];
}
