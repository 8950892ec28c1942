// One finding for all uses of a name that leads nowhere.
import { groupBy } from '@langshaw/core';
import { NO_COMPOSITION, replace, type Finding, type Fix } from '../finding';
import { oncePerSource, type Source } from '../model/source';
import type { NameKind, Occurrence } from '../model/symbols';
import { nearest, oddCharacterIn } from '../spelling';
import type { SectionWord } from '../syntax/tokens';
import { isInDoubt } from './structure';

/** A kind of use that can lead nowhere, and how to report it. */
export interface UnknownKind extends Pick<Finding, 'code' | 'severity'> {
  isUnknown: (occurrence: Occurrence, source: Source) => boolean;
  /** Where the name would have been declared. While such a section is broken, we cannot tell that it is not. */
  declaringSections: SectionWord[];
  /** What it may be a misspelling of. */
  kinds: NameKind[];
  problem: (name: string, source: Source) => string;
  advice: (name: string, uses: Occurrence[], source: Source) => string;
  fixes?: (name: string, uses: Occurrence[], source: Source) => Fix[];
}

/** Comparing each name with every other takes long in a file that is nothing but mistakes. */
const MAX_SUGGESTIONS = 100;
const MAX_RELATED = 10;

/** Makes a check that gives the finding for a name at its first unknown use, and nothing at any other. */
export function unknownNameCheck(kind: UnknownKind): (use: Occurrence, source: Source) => Finding[] {
  const findingsOf = oncePerSource((source) => {
    const findings = new Map<Occurrence, Finding>();
    if (isInDoubt(source, ...kind.declaringSections)) return findings;
    const { symbols, syntax } = source;
    const unknown = groupBy(
      symbols.occurrences.filter((use) => use.section !== 'requirement' && kind.isUnknown(use, source)),
      ({ name }) => name,
    );
    const candidates = unknown.size > 0 ? symbols.names(...kind.kinds).filter((name) => !unknown.has(name)) : [];
    for (const [name, uses] of unknown) {
      if (syntax.doubtfulNames.has(name)) continue;
      // A name that is declared as something else is a misunderstanding, not a misspelling.
      const isDeclared = symbols.declarationOf(name, uses[0].kind === 'role' ? 'action' : 'role') !== undefined;
      const meant = findings.size < MAX_SUGGESTIONS && !isDeclared ? nearest(name, candidates) : undefined;
      findings.set(uses[0], report(kind, uses, meant, source));
    }
    return findings;
  });
  return (use, source) => {
    const finding = findingsOf(source).get(use);
    return finding ? [finding] : [];
  };
}

function report(kind: UnknownKind, uses: Occurrence[], meant: string | undefined, source: Source): Finding {
  const [{ name }] = uses;
  const respell =
    meant === undefined ? [] : [{ title: `Change to "${meant}"`, edits: uses.map((use) => replace(use, meant)) }];
  const usual = meant === undefined ? kind.advice(name, uses, source) : suggestion(name, meant);
  const advice = name === source.protocol.name ? `It is the name of a protocol. ${NO_COMPOSITION} ${usual}` : usual;
  return {
    code: kind.code,
    severity: kind.severity,
    message: `${kind.problem(name, source)} ${advice}`,
    span: uses[0],
    related: uses.slice(1, MAX_RELATED).map((span) => ({ message: `${name} is also used here`, span })),
    fixes: () => [...respell, ...(kind.fixes?.(name, uses, source) ?? [])],
  };
}

/** Shows the character that differs, where one could overlook it. */
function suggestion(written: string, meant: string): string {
  const [ours, theirs] = [oddCharacterIn(written, meant), oddCharacterIn(meant, written)];
  const isOursOdd = ours !== undefined && (!/^[ -~]*$/.test(written) || /^[ -~]*$/.test(meant));
  if (isOursOdd) return `Did you mean ${meant}? This name has ${ours}.`;
  return theirs === undefined ? `Did you mean ${meant}?` : `Did you mean ${meant}? That name has ${theirs}.`;
}
