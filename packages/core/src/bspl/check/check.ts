// Holds every enactment of a BSPL protocol, over unordered channels, against its source.
// The check is exact: it finds a fault if and only if there is one. docs/proofs.md has the argument.
// The bindings of a key are interchangeable, so each question is asked only about the first binding of each key.
import { Budget, DEFAULT_LIMITS, withinNodeCap } from '../../budget';
import type { Protocol } from '../../protocol';
import type { EnactmentRequirement } from '../../requirement';
import { Engine } from '../../search/engine';
import { type Bindings, countOfBindings } from '../../semantics/instances';
import { keyStructureOf } from '../../semantics/keys';
import { Model } from '../../semantics/model';
import { groupBy } from '../../util/collections';
import { RequirementScope } from '../../verify/requirement-scope';
import { type Bspl, namesWith, type Schema } from '../schema';
import { lostActions, sendableSchemas } from './coverage';
import { assumeLiveness, earlyEndings, incompleteEndings, uninformedEndings } from './endings';
import type { CheckContext, Fault } from './fault';
import { Network, type NetworkOptions } from './network';
import { findLostOutcomes, type OutcomeComparison } from './outcomes';
import { brokenRequirements, unreachedRequirements } from './requirements';
import { NetworkSearch } from './search';
import { SourceCircuit } from '../../search/source-circuit';
import { doubleBindings, illegalStates } from './states';

export interface CheckResult {
  /** The faults of the first kind that was found. Independent causes each have one. */
  faults: Fault[];
  /** False where the work ran out before a fault was found or all promises were proved. */
  isDecided: boolean;
  /** The schemas that can be sent. Worked out only with one binding of each key. */
  sendable?: Set<Schema>;
  /** The `possible` requirements that no enactment meets. Worked out only where the check passes. */
  unreached: EnactmentRequirement[];
  /** Compared only where there is no fault, and with one binding of each key. */
  outcomes: OutcomeComparison;
}

export interface CheckOptions extends Partial<NetworkOptions> {
  /** The most nodes to search. Unlike time, this count is the same on every machine, so output can depend on it. */
  maxNodes: number;
  /** Those that hold of the source, and that the BSPL could break or fail to reach. */
  requirements?: readonly EnactmentRequirement[];
  /** After a fault, do not work out which schemas can be sent. */
  stopAtFault?: boolean;
  /** The source is known to be live with these bindings. The check then need not prove that again. */
  isSourceLive?: boolean;
  /** Schemas that can be sent with fewer bindings, and so with these too. */
  knownSendable?: ReadonlySet<Schema>;
  /** See `findLostOutcomes`. */
  maxOutcomes?: number;
  budget?: Budget;
}

const MAX_MESSAGES = 25_000;
const BYTES_PER_MESSAGE = 2000;

export function checkBspl(protocol: Protocol, bspl: Bspl, options: CheckOptions): CheckResult {
  const { bindings = 1, asAdapter, budget = new Budget({ ...DEFAULT_LIMITS, seconds: Infinity }) } = options;
  const result: CheckResult = {
    faults: [],
    isDecided: false,
    unreached: [],
    outcomes: { lost: [], count: 0, isComplete: false },
  };
  const size = messageCount(protocol, bspl, bindings);
  if (size > MAX_MESSAGES || options.maxNodes <= 0) return result;
  budget.releasing(() => {
    budget.reserve(size * BYTES_PER_MESSAGE);
    budget.nodeCap = budget.nodes + options.maxNodes;
    const context = contextOf(protocol, bspl, { bindings, asAdapter }, options.requirements ?? [], budget);
    withinNodeCap(() => {
      const look = (findFaults: (context: CheckContext) => Iterable<Fault>): void => {
        if (result.faults.length === 0) for (const fault of findFaults(context)) result.faults.push(fault);
      };
      [doubleBindings, illegalStates, earlyEndings].forEach(look);
      if (result.faults.length === 0 && options.isSourceLive) assumeLiveness(context);
      [incompleteEndings, uninformedEndings, brokenRequirements].forEach(look);
      if (result.faults.length > 0 && options.stopAtFault) return;
      if (bindings === 1) result.sendable = sendableSchemas(context);
      if (result.faults.length === 0) result.faults = lostActions(context, options.knownSendable);
      if (result.faults.length === 0) result.unreached = unreachedRequirements(context);
      result.isDecided = true;
      if (result.faults.length === 0 && bindings === 1)
        result.outcomes = findLostOutcomes(context, options.maxOutcomes);
    });
  });
  return { ...result, isDecided: result.isDecided || result.faults.length > 0 };
}

/** Whether the BSPL is proved to keep every promise. */
export function hasPassed({ isDecided, faults }: CheckResult): boolean {
  return isDecided && faults.length === 0;
}

function messageCount(protocol: Protocol, { schemas }: Bspl, bindings: Bindings): number {
  const { varying } = keyStructureOf(protocol);
  const messagesOf = (schema: Schema): number =>
    namesWith(schema, 'in', 'out')
      .filter((name) => varying.includes(name))
      .reduce((product, key) => product * countOfBindings(bindings, key), 1);
  return schemas.reduce((sum, schema) => sum + messagesOf(schema), 0);
}

function contextOf(
  protocol: Protocol,
  bspl: Bspl,
  options: NetworkOptions,
  requirements: readonly EnactmentRequirement[],
  budget: Budget,
): CheckContext {
  const model = new Model(protocol, options.bindings, budget);
  const scopes = requirements.map((requirement) => new RequirementScope(model, requirement));
  const engine = new Engine(model, budget, 'solver');
  const search = new NetworkSearch(new Network(model, bspl, options), budget);
  const performers = groupBy(search.network.messages, ({ performs }) => performs);
  const performed = model.instances.map(({ id }) =>
    search.circuit.any((performers.get(id) ?? []).map((message) => search.sent(message))),
  );
  return { search, engine, scopes, source: new SourceCircuit(model, search.circuit, performed) };
}
