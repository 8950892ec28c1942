// The ways in which BSPL can break the promise of docs/compilation.md, and what each search for one is given.
import { type Condition, namesIn } from '../../condition';
import type { EnactmentRequirement } from '../../requirement';
import type { Engine } from '../../search/engine';
import type { Model } from '../../semantics/model';
import { unique } from '../../util/collections';
import type { RequirementScope } from '../../verify/requirement-scope';
import type { Trace } from './network';
import type { NetworkSearch } from './search';
import type { SourceCircuit } from '../../search/source-circuit';

export type BrokenPromise =
  | { kind: 'bound-twice'; parameter: string }
  | { kind: 'nono'; actions: [string, string] }
  | { kind: 'not-in-source'; actions: string[] }
  | { kind: 'incomplete'; missing: Condition }
  | { kind: 'lost'; action: string; twice?: boolean }
  | { kind: 'uninformed'; role: string; missing: Condition }
  | { kind: 'ends-early'; action: string }
  | { kind: 'requirement'; requirement: EnactmentRequirement };

export type Fault = BrokenPromise & {
  /** An enactment that shows it. Empty for a lost action, which no single enactment can show. */
  trace: Trace;
  /** The actions among which the cause lies. */
  suspects: string[];
};

export interface CheckContext {
  search: NetworkSearch;
  /** The source's rules, over the actions that the messages of `search` perform. */
  source: SourceCircuit;
  /** For questions about the source alone. */
  engine: Engine;
  /** The requirements to check, on the source's model. */
  scopes: RequirementScope[];
}

/** The actions that can bind what a condition needs. */
export function suspectsFor(model: Model, condition: Condition): string[] {
  const names = namesIn(condition).filter((name) => !model.protocol.keys.includes(name));
  return unique(names.flatMap((name) => model.carriersOf(name)).map(({ name }) => name));
}

/** An action that cannot be sent, and the actions that should have bound its attributes or handed them on. */
export function suspectsAround(model: Model, id: number): string[] {
  const { action } = model.instances[id];
  const awaited = model.awaitedBy(action).filter((other) => model.instancesOf(other).length === 0);
  return suspectsFor(model, { all: [action.name, ...action.attributes, ...awaited] });
}
