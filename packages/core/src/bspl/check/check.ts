// Holds every enactment of a BSPL protocol, over unordered channels, against its source.
// The check is exact: it finds a fault if and only if there is one. docs/compilation.md has the argument.
import { Budget, DEFAULT_LIMITS, withinNodeCap } from '../../budget';
import type { Protocol } from '../../protocol';
import { engineFor } from '../../search/engine';
import { groupBy } from '../../util/collections';
import { type Bspl, namesWith, type Schema } from '../schema';
import { lostActions, sendableSchemas } from './coverage';
import { earlyEndings, incompleteEndings, uninformedEndings } from './endings';
import type { CheckContext, Fault } from './fault';
import { Network, type NetworkOptions } from './network';
import { findLostOutcomes, type OutcomeComparison } from './outcomes';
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
  /** Compared only where there is no fault, and with one binding of each key. */
  outcomes: OutcomeComparison;
}

export interface CheckOptions extends Partial<NetworkOptions> {
  /** The most nodes to search. Unlike time, this count is the same on every machine, so output can depend on it. */
  maxNodes: number;
  /** After a fault, do not work out which schemas can be sent. */
  stopAtFault?: boolean;
  /** See `findLostOutcomes`. */
  maxOutcomes?: number;
  budget?: Budget;
}

const MAX_MESSAGES = 25_000;
const BYTES_PER_MESSAGE = 2000;

export function checkBspl(protocol: Protocol, bspl: Bspl, options: CheckOptions): CheckResult {
  const { bindings = 1, asAdapter, budget = new Budget({ ...DEFAULT_LIMITS, seconds: Infinity }) } = options;
  const result: CheckResult = { faults: [], isDecided: false, outcomes: { lost: [], count: 0, isComplete: false } };
  const size = messageCount(bspl, bindings);
  if (size > MAX_MESSAGES || options.maxNodes <= 0) return result;
  budget.releasing(() => {
    budget.reserve(size * BYTES_PER_MESSAGE);
    budget.nodeCap = budget.nodes + options.maxNodes;
    const context = contextOf(protocol, bspl, { bindings, asAdapter }, budget);
    withinNodeCap(() => {
      for (const findFaults of [doubleBindings, illegalStates, earlyEndings, incompleteEndings, uninformedEndings]) {
        if (result.faults.length === 0) for (const fault of findFaults(context)) result.faults.push(fault);
      }
      if (result.faults.length > 0 && options.stopAtFault) return;
      if (bindings === 1) result.sendable = sendableSchemas(context);
      if (result.faults.length === 0) result.faults = lostActions(context);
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

/** An estimate. It takes one key of each schema to be a key that all have, which has one binding. */
function messageCount({ schemas, keys }: Bspl, bindings: number): number {
  const keyCount = (schema: Schema): number => namesWith(schema, 'in', 'out').filter((n) => keys.includes(n)).length;
  return schemas.reduce((sum, schema) => sum + bindings ** Math.max(0, keyCount(schema) - 1), 0);
}

function contextOf(protocol: Protocol, bspl: Bspl, options: NetworkOptions, budget: Budget): CheckContext {
  const engine = engineFor(protocol, options.bindings, budget, 'solver');
  const { model } = engine;
  const search = new NetworkSearch(new Network(model, bspl, options), budget);
  const performers = groupBy(search.network.messages, ({ performs }) => performs);
  const performed = model.instances.map(({ id }) =>
    search.circuit.any((performers.get(id) ?? []).map((message) => search.sent(message))),
  );
  return { search, engine, source: new SourceCircuit(model, search.circuit, performed) };
}
