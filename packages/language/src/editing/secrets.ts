// Offers `never sees` for each value that a role gets and never uses.
import { describeHiding, type Visibility } from '@langshaw/core';
import type { Fix, Span } from '../finding';
import { addRequirement } from '../model/edits';
import { touches } from '../model/positions';
import type { Source } from '../model/source';

const MAX_OFFERED = 5;

export function attributeAt({ symbols }: Source, cursor: Span): string | undefined {
  return symbols.occurrences.find((use) => use.kind === 'attribute' && touches(use, cursor))?.name;
}

/** `disclosures` are those that `tryHiding` has returned. */
export function secrecyFixes(source: Source, { disclosures }: Visibility): Fix[] {
  const offered = disclosures.filter(({ canBeHidden }) => canBeHidden);
  return offered.slice(0, MAX_OFFERED).map((disclosure) => {
    const { role, attribute } = disclosure;
    const requirement = `${role} never sees ${attribute}`;
    return {
      title: `Add the requirement "${requirement}"${describeHiding(disclosure)}`,
      edits: [addRequirement(source, requirement)],
    };
  });
}
