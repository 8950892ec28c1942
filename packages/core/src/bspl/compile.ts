// Langshaw to BSPL: translate directly, check the result, and coordinate only the groups that need it.
import { Budget, DEFAULT_LIMITS, LimitReached, type Limits } from '../budget';
import { Traps } from '../explain/traps';
import type { Protocol } from '../protocol';
import { unique } from '../util/collections';
import { type Failure, OUR_BUG } from '../util/failure';
import { listOf } from '../util/words';
import {
  isSafeAndLive,
  type RequirementResult,
  type Stop,
  type Verification,
  violatedRequirements,
  withRequirements,
} from '../verify/verification';
import { carriedRequirements, lostRequirements } from './carried';
import type { LevelOptions } from './check/levels';
import type { LostOutcome } from './check/outcomes';
import { checkVisibility, type Visibility, visibilityOf } from './check/visibility';
import { fitToAdapter } from './coordinate/adapter';
import { buildCandidate, type Candidate } from './coordinate/candidate';
import type { Cause, Coordination } from './coordinate/coordinate';
import { orderAndCoordinate } from './coordinate/order';
import { type Race, raceOfCause } from './coordinate/race';
import { type Guarantee, guaranteeOf } from './guarantee';
import { hideInTurn } from './hiding';
import { headerLines, ruleLines, type Header } from './print/header';
import { type Listing, print } from './print/print';
import { CompileError, namesWith, type Schema } from './schema';
import type { Generated } from './translate/generated-names';
import type { Group } from './translate/groups';
import { Plan } from './translate/plan';

export interface Handshake extends Race {
  decider: string;
  /** The actions that must ask. */
  actions: string[];
  /** Their roles, which wait for a grant. */
  askers: string[];
}

/** That a role hears of an action. With no `interest`, it does only because a message needs a receiver. */
export interface Delivery extends Pick<Schema, 'to' | 'interest' | 'tiedWith'> {
  action: string;
  /** It gets only the name, the keys and what it waits for. */
  isCopy: boolean;
}

export interface Compiled extends Listing, Guarantee {
  schemas: Schema[];
  /** The parameters that the compiler has added. */
  generated: Map<string, Generated>;
  handshakes: Handshake[];
  deliveries: Delivery[];
  lostOutcomes: LostOutcome[];
  /** Whether coordination was turned off. */
  isDirect: boolean;
  /** The results for `sees` and `never sees`, and for each `possible` that is lost. */
  requirements: RequirementResult[];
  visibility: Visibility;
  /** What is wrong with the source. */
  flaw?: string;
}

export interface Refused extends Failure {
  /** The action at fault. */
  action?: string;
  /** Set where the cause is a limit, and not the source. */
  stoppedBy?: Stop;
}

export interface CompileOptions {
  /** The paper's translation alone, even where it is faulty. */
  direct?: boolean;
  /** For the first line of the output. */
  sourceName?: string;
  /** The source has an error that did not stop verification. */
  hasErrors?: boolean;
  /** For verifying and compiling together. */
  limits?: Limits;
  /** For each check; see `CheckOptions`. */
  maxNodes?: number;
}

/** About two seconds of work. */
const MAX_NODES = 60_000;

/** The same input gives the same output, byte for byte. A limit of time or memory gives none. */
export function compile(
  protocol: Protocol,
  verification: Verification,
  options: CompileOptions = {},
): Compiled | Refused {
  const { limits = { ...DEFAULT_LIMITS, seconds: Infinity } } = options;
  if (protocol.roles.length < 2)
    return {
      problem:
        'BSPL needs two roles, because each message goes from one role to another. Add a second role under "who".',
    };
  // The output depends on which requirements hold, and a limit must not give a different one.
  const stops = carriedRequirements(protocol, verification).map(({ result }) => result?.stoppedBy);
  const stoppedBy = [verification.stoppedBy, ...stops].find((stop) => stop !== undefined);
  if (stoppedBy) return refusalAt(stoppedBy);
  try {
    const budget = new Budget({ ...limits, seconds: limits.seconds - verification.stats.ms / 1000 });
    const dead = new Set(verification.deadActions.map(({ action }) => action));
    if (dead.size === protocol.actions.length)
      return { problem: 'No action of this protocol can ever happen, so there is no message to send.' };
    const others = protocol.requirements?.filter(({ kind }) => kind !== 'never-sees') ?? [];
    return hideInTurn(protocol, (secrets) => {
      const plan = new Plan({ ...protocol, requirements: [...others, ...secrets] }, dead, budget, limits.bindings);
      return compilePlan(plan, protocol, verification, options);
    });
  } catch (error) {
    if (error instanceof CompileError) return { problem: error.message, action: error.action };
    if (error instanceof LimitReached) return refusalAt(error.limit === 'memory' ? 'memory' : 'time');
    throw error;
  }
}

export function refusalAt(stoppedBy: Stop): Refused {
  if (stoppedBy === 'cancelled') return { problem: 'Verification was cancelled, so there is no BSPL.', stoppedBy };
  if (stoppedBy === 'crash') return { problem: `There is no BSPL. ${OUR_BUG}`, stoppedBy };
  return {
    problem: `The ${stoppedBy} limit was reached, so there is no BSPL. Raise the limit and compile again.`,
    stoppedBy,
  };
}

function flawOf(plan: Plan, verification: Verification, { hasErrors }: CompileOptions): string | undefined {
  const flaws = [
    ...(verification.safety.verdict === 'violated' ? ['unsafe'] : []),
    ...(verification.liveness.verdict === 'violated' ? ['not live'] : []),
  ];
  if (flaws.length > 0) return `the source is ${listOf(flaws)}`;
  if (hasErrors) return 'the source has errors';
  if (!isSafeAndLive(verification)) return 'verification of the source was inconclusive';
  if (plan.varyingKeys.size === 0) return undefined;
  const traps = new Traps(plan.model);
  for (const action of plan.actions) {
    const attribute = action.attributes.find((name) => traps.sourceOfSeveralValues(action, name));
    if (attribute) return `nothing in the source says which ${attribute} ${action.name} means`;
  }
  return undefined;
}

/** `source` has all the requirements, also those that the plan does not try to keep. */
function compilePlan(plan: Plan, source: Protocol, verification: Verification, options: CompileOptions): Compiled {
  const flaw = flawOf(plan, verification, options);
  const carried = flaw === undefined ? carriedRequirements(source, verification) : [];
  const checking: LevelOptions = {
    requirements: carried.map(({ requirement }) => requirement),
    maxNodes: options.maxNodes ?? MAX_NODES,
    budget: plan.budget,
    statedBindings: options.limits?.bindings,
    isFlawed: flaw !== undefined,
    isSourceLive: flaw === undefined && verification.liveness.bindings === 'any',
  };
  const hasChoices = plan.groups.length > 0 || (!plan.secrets.isEmpty && carried.length > 0);
  const chosen: Coordination =
    flaw === undefined && !options.direct && hasChoices
      ? orderAndCoordinate(plan, checking)
      : { candidate: buildCandidate(plan, { coordinated: [] }, checking), causes: new Map() };
  const { candidate, caveats } = flaw
    ? { candidate: chosen.candidate, caveats: [] }
    : fitToAdapter(plan, chosen.candidate, checking);
  const guarantee: Guarantee = flaw
    ? { assurance: 'not-guaranteed', reason: `${flaw}. This is its direct translation` }
    : guaranteeOf(plan, candidate, verification);
  const handshakes = plan.groups.flatMap((group) => {
    const cause = chosen.causes.get(group);
    return cause ? [handshakeOf(plan, group, cause)] : [];
  });
  const { bspl, names, check } = candidate;
  const outcomes = guarantee.assurance === 'not-guaranteed' ? undefined : check.outcomes;
  const sourceName = options.sourceName ?? plan.protocol.name;
  const lost = guarantee.assurance === 'not-guaranteed' ? [] : lostRequirements(source, carried, check);
  const requirements = [...checkVisibility(source, verification, bspl.schemas), ...lost];
  const violated = violatedRequirements(source, withRequirements(verification, requirements));
  const { ignoredNogos = [] } = source;
  const openers = openersOf(plan, candidate);
  const header = headerLines({
    ...guarantee,
    sourceName,
    violated,
    lost,
    ignoredNogos,
    handshakes,
    openers,
    outcomes,
    caveats: [...ruleLines(bspl.schemas), ...caveats],
  });
  const listing = print(plan.protocol, bspl, names, header, verification.deadActions);
  plan.budget.tick();
  return {
    ...listing,
    ...guarantee,
    schemas: bspl.schemas,
    generated: names.reasons,
    handshakes,
    deliveries: deliveriesOf(plan, candidate),
    lostOutcomes: outcomes?.lost ?? [],
    requirements,
    visibility: visibilityOf(source, bspl.schemas),
    isDirect: options.direct ?? false,
    flaw,
  };
}

function handshakeOf(plan: Plan, group: Group, cause: Cause): Handshake {
  const asking = group.actions.filter(({ role }) => role !== group.decider);
  return {
    ...raceOfCause(cause, plan, group),
    decider: group.decider,
    actions: asking.map(({ name }) => name),
    askers: unique(asking.map(({ role }) => role)),
  };
}

function openersOf({ actions, model }: Plan, { bspl }: Candidate): Header['openers'] {
  const inSource = unique(actions.filter((action) => model.needsOf(action).length === 0).map(({ role }) => role));
  const kept = unique(bspl.schemas.filter((schema) => namesWith(schema, 'in').length === 0).map(({ from }) => from));
  return { kept, lost: inSource.filter((role) => !kept.includes(role)) };
}

function deliveriesOf(plan: Plan, { bspl }: Candidate): Delivery[] {
  const deliveries = new Map<string, Delivery>();
  for (const { name, copyOf, to, interest, tiedWith, isMarker } of bspl.schemas) {
    const action = copyOf ?? name;
    if (!isMarker && plan.action(action))
      deliveries.set(`${action} ${to}`, { action, to, interest, tiedWith, isCopy: copyOf !== undefined });
  }
  return [...deliveries.values()];
}
