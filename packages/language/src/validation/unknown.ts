// One finding for all uses of a name that leads nowhere.
import { groupBy } from '@langshaw/core';
import type { Source } from '../analysis';
import { type Code, type Finding, type Fix, replace } from '../finding';
import type { NameKind, Occurrence } from '../model/symbols';
import type { SectionWord } from '../syntax/tokens';
import { nearest } from './spelling';

export interface Unknown {
  code: Code;
  /** Where the name would have been declared. While that section is broken, we cannot tell that it is not. */
  home: SectionWord[];
  /** What it may be a misspelling of. */
  kinds: NameKind[];
  problem: (name: string) => string;
  advice: (name: string, uses: Occurrence[]) => string;
  fixes?: (name: string, uses: Occurrence[]) => Fix[];
}

/** Comparing each name with every other takes long in a file that is nothing but mistakes. */
const MAX_SUGGESTIONS = 100;
const MAX_RELATED = 10;

export function* reportUnknown(
  { reading, symbols }: Source,
  occurrences: Occurrence[],
  unknown: Unknown,
): Generator<Finding> {
  if (occurrences.length === 0 || unknown.home.some((section) => reading.doubtfulSections.has(section))) return;
  const byName = groupBy(occurrences, ({ name }) => name);
  const candidates = symbols.names(...unknown.kinds).filter((name) => !byName.has(name));
  let count = 0;
  for (const [name, uses] of byName) {
    if (reading.doubtfulNames.has(name)) continue;
    const meant = count++ < MAX_SUGGESTIONS ? nearest(name, candidates) : undefined;
    const respell =
      meant === undefined ? [] : [{ title: `Change to "${meant}"`, edits: uses.map((use) => replace(use, meant)) }];
    yield {
      code: unknown.code,
      message: `${unknown.problem(name)} ${meant === undefined ? unknown.advice(name, uses) : `Did you mean ${meant}?`}`,
      span: uses[0],
      related: uses.slice(1, MAX_RELATED).map((span) => ({ message: `${name} is also used here`, span })),
      fixes: () => [...respell, ...(unknown.fixes?.(name, uses) ?? [])],
    };
  }
}
