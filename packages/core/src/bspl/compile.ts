// Langshaw to BSPL: translate directly, check the result, and coordinate only the groups that need it.
import type { Failure } from '../util/failure';
import type { Protocol } from '../protocol';
import { countOf, listOf } from '../util/words';
import { isSafeAndLive, type Verification } from '../verify/verification';
import { type Assurance, GENERATED_MARK } from './assurance';
import type { Fault } from './check';
import { type Group, groupsOf } from './groups';
import { Plan } from './plan';
import { type Listing, print } from './print';
import { firstConstraint, type Race, raceBehind } from './race';
import { CompileError } from './schema';
import { isProved, translate, type Translation } from './translation';

export interface Handshake extends Race {
  decider: string;
  /** The actions that must ask. */
  actions: string[];
}

export interface Compiled extends Listing {
  assurance: Assurance;
  /** Why it is not guaranteed, or else what was checked. */
  reason: string;
  messages: number;
  handshakes: Handshake[];
  /** What the check found wrong with this output. */
  fault?: Race;
}

export interface Refused extends Failure {
  /** The action at fault. */
  action?: string;
}

export interface CompileOptions {
  /** The paper's translation alone, even where it is faulty. */
  direct?: boolean;
  /** For the first line of the output. */
  sourceName?: string;
  /** The source has an error that did not stop verification. */
  hasErrors?: boolean;
  /** For each check; see `CheckOptions`. */
  maxWork?: number;
}

const MAX_WORK = 3_000_000;
/** A large protocol that has not finished by then seldom does, and someone is waiting for it. */
const MAX_WORK_WHEN_LARGE = 600_000;
const LARGE = 40;

/** The same input gives the same output, byte for byte. */
export function compile(
  protocol: Protocol,
  verification: Verification,
  options: CompileOptions = {},
): Compiled | Refused {
  if (protocol.roles.length < 2)
    return {
      problem:
        'BSPL needs two roles, because each message goes from one role to another. Add a second role under "who".',
    };
  try {
    const plan = new Plan(protocol, new Set(verification.deadActions.map(({ action }) => action)));
    const { translation, ...outcome } = choose(plan, flawOf(verification, options), options);
    const { bspl, names } = translation;
    if (bspl.schemas.length === 0)
      return { problem: 'No action of this protocol can ever happen, so there is no message to send.' };
    const header = [
      `${GENERATED_MARK} from ${options.sourceName ?? protocol.name}. Edit the source, not this file.`,
      `${HEADINGS[outcome.assurance]} ${outcome.reason}.`,
      ...outcome.handshakes.map(
        ({ decider, actions }) => `${decider} decides on ${listOf(actions)}, by ask and grant.`,
      ),
      ...(plan.varyingKeys.size > 0
        ? [
            `That is for one binding of ${listOf([...plan.varyingKeys])} in an enactment. Races between several are not checked.`,
          ]
        : []),
    ];
    return { ...print(protocol, bspl, names, header), ...outcome, messages: bspl.schemas.length };
  } catch (error) {
    if (error instanceof CompileError) return { problem: error.message, action: error.action };
    throw error;
  }
}

const HEADINGS: Record<Assurance, string> = {
  checked: 'Fully checked:',
  'by-construction': 'Right by construction:',
  'not-guaranteed': 'WARNING: not guaranteed:',
};

type Outcome = Pick<Compiled, 'assurance' | 'reason' | 'handshakes' | 'fault'> & { translation: Translation };

function flawOf(verification: Verification, { hasErrors }: CompileOptions): string | undefined {
  const flaws = [
    ...(verification.safety.verdict === 'violated' ? ['unsafe'] : []),
    ...(verification.liveness.verdict === 'violated' ? ['not live'] : []),
  ];
  if (flaws.length > 0) return `the source is ${listOf(flaws)}`;
  if (hasErrors) return 'the source has errors';
  return isSafeAndLive(verification) ? undefined : 'verification of the source was inconclusive';
}

function choose(plan: Plan, flaw: string | undefined, options: CompileOptions): Outcome {
  const maxWork = options.maxWork ?? (plan.actions.length > LARGE ? MAX_WORK_WHEN_LARGE : MAX_WORK);
  const groups = groupsOf(plan);
  if (flaw !== undefined) {
    return {
      translation: translate(plan, [], { maxWork: maxWork / 4 }),
      assurance: 'not-guaranteed',
      reason: `${flaw}. This is its direct translation`,
      handshakes: [],
    };
  }
  if (options.direct || groups.length === 0)
    return conclude(plan, translate(plan, [], { maxWork }), [], groups.length === 0);

  const faults = new Map<Group, Fault | undefined>();
  let workLeft = 3 * maxWork;
  // Delegation can need too many morphs where ask and grant do not.
  const attempt = (coordinated: Group[]): Translation | undefined => {
    try {
      const translation = translate(plan, coordinated, { maxWork: Math.min(maxWork, workLeft), stopAtFault: true });
      workLeft -= translation.check.work + 100 * translation.bspl.schemas.length;
      return translation;
    } catch (error) {
      if (error instanceof CompileError) return undefined;
      throw error;
    }
  };
  const direct = attempt([]);
  if (direct && isProved(direct)) return conclude(plan, direct, [], false);
  let [coordinated, best] = [groups, translate(plan, groups, { maxWork })];
  for (const group of groups) {
    const rest = coordinated.filter((other) => other !== group);
    const released = rest.length === 0 ? direct : direct?.check.fault && workLeft > 0 ? attempt(rest) : undefined;
    if (released && isProved(released)) [coordinated, best] = [rest, released];
    else faults.set(group, released?.check.fault);
  }
  return conclude(
    plan,
    best,
    coordinated.map((group) => handshakeOf(plan, group, faults.get(group))),
    coordinated === groups,
  );
}

function conclude(plan: Plan, translation: Translation, handshakes: Handshake[], allCoordinated: boolean): Outcome {
  const { fault, finished, states } = translation.check;
  const outcome = { translation, handshakes };
  if (fault) {
    const groups = groupsOf(plan);
    const race = raceBehind(fault, plan, groups.length === 1 ? groups[0] : undefined);
    return {
      ...outcome,
      assurance: 'not-guaranteed',
      reason: `the check found a fault. ${race.story.slice(0, -1)}`,
      fault: race,
    };
  }
  if (finished)
    return {
      ...outcome,
      assurance: 'checked',
      reason: `no enactment over unordered channels has a fault (${countOf(states, 'state')})`,
    };
  if (!allCoordinated)
    return {
      ...outcome,
      assurance: 'not-guaranteed',
      reason: 'this direct translation has too many enactments to check',
    };
  const construction =
    handshakes.length > 0
      ? 'every group of actions that spans roles is coordinated'
      : 'no conflict or shared attribute spans roles';
  return {
    ...outcome,
    assurance: 'by-construction',
    reason: `there are too many enactments to check, and ${construction}`,
  };
}

function handshakeOf(plan: Plan, group: Group, fault?: Fault): Handshake {
  const race = fault
    ? raceBehind(fault, plan, group)
    : { culprit: firstConstraint(plan, group), story: 'The protocol is too large to check for races.', flights: [] };
  return {
    ...race,
    decider: group.decider,
    actions: group.actions.filter(({ role }) => role !== group.decider).map(({ name }) => name),
  };
}
