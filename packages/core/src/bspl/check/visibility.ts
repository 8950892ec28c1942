// Who learns which value. This reads only the finished messages, so it does not rely on how they were routed.
import { namesIn } from '../../condition';
import { namesInEach, type Action, type Protocol } from '../../protocol';
import { isAboutVisibility, type VisibilityRequirement } from '../../requirement';
import { getOrCreate, unique } from '../../util/collections';
import { listOf } from '../../util/words';
import { whyVacuous } from '../../verify/vacuity';
import type { RequirementResult, Verification } from '../../verify/verification';
import { carries, followsAtOnce, namesWith, type Schema } from '../schema';

/** That a role can learn the value of an attribute. */
export interface Disclosure {
  attribute: string;
  role: string;
  /**
   * 'binds': it can give the value. 'uses': one of its actions names the attribute. 'ending': `what` names it.
   * 'required': a `sees` says so. 'unused': none of those.
   */
  reason: 'binds' | 'uses' | 'ending' | 'required' | 'unused';
  /** The actions whose messages bring it to the role. */
  through: string[];
  /**
   * A `never sees` for it would hold, and would break no other requirement. The compiler sets this wherever that is
   * conceivable, and `tryHiding` then finds out.
   */
  canBeHidden: boolean;
  /** The value is all that one action says, and the role waits for that action. To hide it is not advised. */
  isPurpose: boolean;
  /** Set by `tryHiding`: the roles that would then get the value, and do not get it now. */
  goesTo?: string[];
}

export interface Visibility {
  roles: string[];
  attributes: string[];
  /** A role and an attribute with no entry never meet. */
  disclosures: Disclosure[];
}

export function visibilityOf(protocol: Protocol, schemas: readonly Schema[]): Visibility {
  const { roles, actions, what, requirements = [] } = protocol;
  const attributes = new Set(actions.flatMap((action) => action.attributes));
  const pairOf = (role: string, attribute: string): string => `${role} ${attribute}`;
  const used = new Set(
    actions.flatMap((action) =>
      [...action.attributes, ...action.waits.flatMap(namesIn), ...namesInEach(action)].map((name) =>
        pairOf(action.role, name),
      ),
    ),
  );
  const pairsOf = (kind: VisibilityRequirement['kind']): Set<string> => {
    const own = requirements.filter(isAboutVisibility).filter((requirement) => requirement.kind === kind);
    return new Set(own.flatMap(({ role, attributes: names }) => names.map((name) => pairOf(role, name))));
  };
  const [required, forbidden] = [pairsOf('sees'), pairsOf('never-sees')];
  const inWhat = new Set(what.flatMap(namesIn));
  const reasonFor = (role: string, attribute: string): Disclosure['reason'] => {
    if (used.has(pairOf(role, attribute))) return 'uses';
    if (inWhat.has(attribute)) return 'ending';
    return required.has(pairOf(role, attribute)) ? 'required' : 'unused';
  };

  const isPurpose = (role: string, attribute: string): boolean => {
    const [carrier, ...others] = actions.filter((action) => action.attributes.includes(attribute));
    const awaits = (action: Action): boolean =>
      action.role === role && action.waits.flatMap(namesIn).includes(carrier.name);
    return others.length === 0 && carrier.attributes.length === 1 && actions.some(awaits);
  };

  const disclosures = new Map<string, Disclosure>();
  const entryOf = (role: string, attribute: string): Disclosure =>
    getOrCreate(disclosures, pairOf(role, attribute), () => {
      const reason = reasonFor(role, attribute);
      const canBeHidden = reason === 'unused' && roles.length > 2 && !forbidden.has(pairOf(role, attribute));
      return {
        attribute,
        role,
        reason,
        through: [],
        canBeHidden,
        isPurpose: reason === 'unused' && isPurpose(role, attribute),
      };
    });
  for (const { from, to, origin, parameters } of schemas) {
    for (const { name, adornment } of parameters) {
      if (adornment === 'nil' || !attributes.has(name)) continue;
      if (adornment === 'out') entryOf(from, name).reason = 'binds';
      const { through } = entryOf(to, name);
      if (typeof origin === 'string' && !through.includes(origin)) through.push(origin);
    }
  }
  return { roles, attributes: [...attributes], disclosures: [...disclosures.values()] };
}

/** What else a `never sees` would do, to follow the offer of it. */
export function describeHiding({ goesTo = [] }: Disclosure): string {
  return goesTo.length > 0 ? ` (${listOf(goesTo)} would get it instead)` : '';
}

/** Completes "Bank …". */
export function describeDisclosure({ reason, through, isPurpose }: Disclosure): string {
  const gets = through.length > 0 ? `gets it with ${listOf(through, 'or', 3)}` : 'gets it';
  return {
    binds: 'can bind it',
    uses: 'uses it',
    ending: 'learns it with the ending',
    required: 'is required to see it',
    unused: `${gets}, ${isPurpose ? 'which is there to deliver it' : 'and never uses it'}`,
  }[reason];
}

/** A result for each `sees` and `never sees`, in the order written. It holds for any number of bindings. */
export function checkVisibility(
  protocol: Protocol,
  verification: Verification,
  schemas: readonly Schema[],
): RequirementResult[] {
  return (protocol.requirements ?? []).filter(isAboutVisibility).map((requirement) => {
    const findBreach = requirement.kind === 'sees' ? findWithheld : findLeak;
    const breaches = requirement.attributes.flatMap((name) => findBreach(protocol, schemas, requirement, name) ?? []);
    const result = { line: requirement.line, bindings: 'any' } as const;
    if (breaches.length === 0)
      return { ...result, verdict: 'holds', vacuity: whyVacuous(protocol, requirement, verification) };
    const explanation = unique(breaches.map((breach) => breach.explanation)).join(' ');
    return { ...result, verdict: 'violated', explanation, action: breaches[0].action };
  });
}

type Breach = Required<Pick<RequirementResult, 'explanation'>> & Pick<RequirementResult, 'action'>;

function findLeak(
  protocol: Protocol,
  schemas: readonly Schema[],
  { role }: VisibilityRequirement,
  attribute: string,
): Breach | undefined {
  const carriers = schemas.filter((schema) => carries(schema, attribute));
  const hasAttribute = (name: Schema['origin']): boolean =>
    protocol.actions.some(
      (action) => action.name === name && action.role === role && action.attributes.includes(attribute),
    );
  const own = carriers.find(({ from, origin }) => from === role && hasAttribute(origin));
  if (own) {
    const advice = `Take ${attribute} out of ${own.origin}, or let it wait for the action that binds ${attribute} instead.`;
    return {
      explanation: `${role} performs ${own.origin}, which has ${attribute}. ${advice}`,
      action: String(own.origin),
    };
  }
  const leak = carriers.find(({ from, to }) => to === role || from === role);
  if (!leak) return undefined;
  const others = protocol.roles.filter((other) => other !== role && other !== leak.from);
  const cause = protocol.what.flatMap(namesIn).includes(attribute)
    ? `Every role is told how an enactment ends, and "what" names ${attribute}. Name an action there instead.`
    : others.length === 0
      ? 'Each message needs a receiver, and there is no other role.'
      : 'The compiler has found no other route that keeps the BSPL right.';
  const action = typeof leak.origin === 'string' ? leak.origin : undefined;
  return {
    explanation: `The message ${leak.name} carries ${attribute} from ${leak.from} to ${leak.to}. ${cause}`,
    action,
  };
}

/** Whoever binds the attribute must send it to the role: in that message, or in one that needs nothing more. */
function findWithheld(
  _: Protocol,
  schemas: readonly Schema[],
  { role }: VisibilityRequirement,
  attribute: string,
): Breach | undefined {
  const toRole = schemas.filter((schema) => schema.to === role && carries(schema, attribute));
  const isPassedOn = (binder: Schema): boolean => toRole.some((copy) => followsAtOnce(copy, binder));
  const withheld = schemas.find(
    (schema) =>
      namesWith(schema, 'out').includes(attribute) && ![schema.from, schema.to].includes(role) && !isPassedOn(schema),
  );
  return (
    withheld && {
      explanation: `${withheld.name} binds ${attribute}, and no message brings it to ${role}. Check whether a "never sees" forbids that.`,
      action: String(withheld.origin),
    }
  );
}
