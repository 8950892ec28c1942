// Offers `never sees` for each value that a role gets and never uses.
import type { Visibility } from '@langshaw/core';
import type { Fix, Span } from '../finding';
import { addRequirement } from '../model/edits';
import { touches } from '../model/positions';
import type { Source } from '../model/source';

const MAX_OFFERED = 5;

/** For the attribute at the cursor. */
export function secrecyFixes(source: Source, { disclosures }: Visibility, cursor: Span): Fix[] {
  const name = source.symbols.occurrences.find((use) => use.kind === 'attribute' && touches(use, cursor))?.name;
  const offered = disclosures.filter((one) => one.attribute === name && one.canBeHidden);
  return offered.slice(0, MAX_OFFERED).map(({ role, attribute }) => {
    const requirement = `${role} never sees ${attribute}`;
    return { title: `Add the requirement "${requirement}"`, edits: [addRequirement(source, requirement)] };
  });
}
