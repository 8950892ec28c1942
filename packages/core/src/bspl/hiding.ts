// To hide a value must not show another. A message that a `never sees` sends to another role takes all its attributes
// along, so we bar that role from those that it did not get before. They then travel in messages of their own.
import type { Protocol } from '../protocol';
import type { Requirement, VisibilityRequirement } from '../requirement';
import type { Assurance } from './assurance';
import type { Visibility } from './check/visibility';

/** What this needs to know of a compiled protocol. */
interface Steered {
  assurance: Assurance;
  visibility: Visibility;
  requirements: { verdict: string }[];
}

/** Takes the `never sees` requirements one at a time, in the order written. `compileWith` steers by those that it is given. */
export function hideInTurn<Result extends Steered>(
  { requirements = [] }: Protocol,
  compileWith: (secrets: Requirement[]) => Result,
): Result {
  const secrets = requirements.filter(({ kind }) => kind === 'never-sees');
  let result = compileWith([]);
  for (let count = 1; count <= secrets.length; count++) {
    const hidden = hideOneMore(result, secrets.slice(0, count), compileWith);
    // To keep a secret must not cost the guarantee. The secret is then reported as violated.
    if (hidden.assurance !== 'not-guaranteed' || result.assurance === 'not-guaranteed') result = hidden;
  }
  return result;
}

function hideOneMore<Result extends Steered>(
  before: Steered,
  secrets: Requirement[],
  compileWith: (secrets: Requirement[]) => Result,
): Result {
  const violatedIn = ({ requirements }: Steered): number =>
    requirements.filter(({ verdict }) => verdict === 'violated').length;
  const guarded = new Set<string>();
  let result = compileWith(secrets);
  for (;;) {
    const leaked = newDisclosures(before.visibility, result.visibility).filter(
      ({ attribute }) => !guarded.has(attribute),
    );
    if (leaked.length === 0) return result;
    for (const { attribute } of leaked) guarded.add(attribute);
    const bars = [...guarded].flatMap((attribute) => barsOn(attribute, before.visibility, secrets));
    const tighter = compileWith([...secrets, ...bars]);
    if (tighter.assurance === 'not-guaranteed' || violatedIn(tighter) > violatedIn(result)) return result;
    result = tighter;
  }
}

/** The values that a role gets in `after` and not in `before`. */
export function newDisclosures(before: Visibility, after: Visibility): Visibility['disclosures'] {
  const known = new Set(before.disclosures.map(({ role, attribute }) => `${role} ${attribute}`));
  return after.disclosures.filter(({ role, attribute }) => !known.has(`${role} ${attribute}`));
}

/** Bars each role that did not get the attribute. There are none where it would then have no receiver at all. */
function barsOn(attribute: string, before: Visibility, secrets: Requirement[]): VisibilityRequirement[] {
  const isBarred = (role: string): boolean =>
    secrets.some((secret) => 'role' in secret && secret.role === role && secret.attributes.includes(attribute));
  const holders = before.disclosures
    .filter((one) => one.attribute === attribute && !isBarred(one.role))
    .map(({ role }) => role);
  const others = holders.length > 1 ? before.roles.filter((role) => !holders.includes(role)) : [];
  return others.map((role) => ({ kind: 'never-sees', role, attributes: [attribute], text: '', line: 0 }));
}
