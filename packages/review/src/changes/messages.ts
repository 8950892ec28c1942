// What a change means for the compiled messages, and for the agents that send them.
import { bsplForAgents, type Build, type Upgrade, upgradeOf } from '@langshaw/agents';
import { isFailure, namesWith } from '@langshaw/core';
import type { CheckedText } from '../checked-text';

export interface MessageChanges {
  /** The values that a role newly gets, or no longer gets. */
  sees: { role: string; attribute: string; change: 'gained' | 'lost' }[];
  /** Null where a limit has left a version without BSPL. */
  sameMessages: boolean | null;
  /** Undefined where a version has no BSPL. */
  upgrade?: Upgrade;
  /** For each version, why no agents can be generated from it. Null where they can. */
  obstacles: { before: string | null; after: string | null };
}

export function messageChanges(before: CheckedText, after: CheckedText): MessageChanges {
  const obstacles = { before: obstacleIn(before), after: obstacleIn(after) };
  const isStopped = ({ compilation }: CheckedText): boolean =>
    isFailure(compilation) && compilation.stoppedBy !== undefined;
  if ([before, after].some(isStopped)) return { sees: [], sameMessages: null, obstacles };
  const [old, now] = [before, after].map(buildOf);
  if (!old || !now) return { sees: [], sameMessages: !old && !now, obstacles };
  const upgrade = upgradeOf(old, now);
  const sees = [...valuesOnlyIn(now, old, 'gained'), ...valuesOnlyIn(old, now, 'lost')];
  return { sees, sameMessages: upgrade.from === upgrade.to, upgrade, obstacles };
}

function obstacleIn(text: CheckedText): string | null {
  const compiled = bsplForAgents(text.analysis.protocol, text);
  return isFailure(compiled) ? compiled.problem : null;
}

function buildOf({ analysis: { protocol }, compilation }: CheckedText): Build | undefined {
  return compilation && !isFailure(compilation) ? { protocol, compiled: compilation } : undefined;
}

function valuesOnlyIn(own: Build, other: Build, change: 'gained' | 'lost'): MessageChanges['sees'] {
  const known = new Set(valuesIn(other, own).map(({ role, attribute }) => `${role} ${attribute}`));
  const values = valuesIn(own, other).filter(({ role, attribute }) => !known.has(`${role} ${attribute}`));
  return values.map(({ role, attribute }) => ({ role, attribute, change }));
}

/** A key counts only where the other version has it as a plain attribute. */
function valuesIn({ protocol, compiled }: Build, other: Build): { role: string; attribute: string }[] {
  const keys = protocol.keys.filter((key) => other.compiled.visibility.attributes.includes(key));
  const getsKey = (role: string, key: string): boolean =>
    compiled.schemas.some(
      (schema) => [schema.from, schema.to].includes(role) && namesWith(schema, 'in', 'out').includes(key),
    );
  const asKeys = keys.flatMap((key) =>
    protocol.roles.filter((role) => getsKey(role, key)).map((role) => ({ role, attribute: key })),
  );
  return [...compiled.visibility.disclosures, ...asKeys];
}
