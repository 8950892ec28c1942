// A protocol prepared for running: its instances, and an and/or graph of what each waits for.
//
// Nodes below `size` are instances, true once performed; their children are what they wait for.
// The other nodes are gates, true once `threshold` of their children are.
import { namesIn, partsOf } from '../condition';
import {
  carriedBy,
  namesInEach,
  type Action,
  type Condition,
  type Event,
  type Protocol,
  type Steps,
} from '../protocol';
import type { Budget } from '../budget';
import { addTo, getOrCreate, unique } from '../util/collections';
import { StartedBindings } from './bindings';
import { Conflicts } from './conflicts';
import { EachNodes } from './each';
import {
  type Address,
  addressKey,
  type Bindings,
  countOfBindings,
  fits,
  fitting,
  type Instance,
  instantiate,
  NO_ADDRESS,
  restrict,
  type UnevenBindings,
} from './instances';
import { type KeyStructure, keyStructureOf } from './keys';
import { addViews, type View } from './views';

/** A key or attribute on which another role outranks an instance while `node` is false. */
export interface RankedName {
  name: string;
  node: number;
  rank: number;
}

export class Model {
  readonly instances: Instance[];
  readonly size: number;
  readonly conflicts: Conflicts;
  readonly children: number[][];
  readonly parents: number[][];
  readonly threshold: number[];
  /** What each gate stands for. */
  readonly meaning = new Map<number, Condition>();
  readonly outrankedOn: RankedName[][];
  /** The first is the whole enactment. */
  readonly views: View[];
  readonly each = new EachNodes();
  private readonly byAction = new Map<string, number[]>();
  private readonly carriers = new Map<string, number[]>();
  private readonly ranks = new Map<string, Map<string, number>>();
  private readonly ownRanks: (Map<string, number> | undefined)[];
  /** Shared, because thousands of counterexamples can hold the same few. */
  private readonly events: (Event | undefined)[];
  private readonly facts = new Map<string, number>();
  /** For each name, the keys with several bindings that its carriers have. */
  private readonly keysByName = new Map<string, Set<number>>();

  constructor(
    readonly protocol: Protocol,
    bindings: Bindings | UnevenBindings = 1,
    private readonly budget?: Budget,
  ) {
    this.instances = instantiate(protocol, bindings, budget);
    this.size = this.instances.length;
    for (const { attribute, ranking } of protocol.sayso) {
      this.ranks.set(attribute, new Map(ranking.map((role, rank) => [role, rank])));
    }
    for (const { id, action } of this.instances) {
      addTo(this.byAction, action.name, id);
      for (const name of carriedBy(action)) addTo(this.carriers, name, id);
    }
    this.conflicts = new Conflicts(protocol, this.instances, (action) => this.instancesOf(action), budget);
    this.children = this.instances.map(() => []);
    this.parents = this.instances.map(() => []);
    this.threshold = this.instances.map(() => 0);
    this.events = this.instances.map(() => undefined);
    this.ownRanks = this.instances.map(() => undefined);
    for (const instance of this.instances) {
      const needs = this.needsOf(instance.action).map((need) => this.nodeOf(need, instance));
      if (instance.action.each) needs.push(...this.each.addNeeds(this, instance));
      this.connect(instance.id, needs, needs.length);
    }
    this.outrankedOn = this.instances.map((instance) => this.rankedNamesOf(instance));
    this.views = addViews(this);
    for (const name of this.carriers.keys()) this.fact(name);
    for (const [name, { length }] of this.byAction) if (length > 1) this.fact(name);
  }

  get keyStructure(): KeyStructure {
    return keyStructureOf(this.protocol);
  }

  /** A role's place in the ranking on a name, from 0. Infinity where it is not listed. */
  rank(role: string, name: string): number {
    return this.ranks.get(name)?.get(role) ?? Infinity;
  }

  /** The roles with sayso over a name, highest first. */
  ranking(name: string): string[] {
    return [...(this.ranks.get(name)?.keys() ?? [])];
  }

  /** The paper's Attempt: an action may bind any key, and the attributes that its role has sayso over. */
  mayBind(action: Action, name: string): boolean {
    return action.keys.includes(name) || this.rank(action.role, name) < Infinity;
  }

  /** All that must be bound before the action is attemptable, apart from its `each` items. */
  needsOf(action: Action): Condition[] {
    return [...action.waits, ...action.attributes.filter((name) => !this.mayBind(action, name))];
  }

  /** The names in the action's needs and in its `each` items. */
  awaitedBy(action: Action): string[] {
    return unique([...this.needsOf(action).flatMap(namesIn), ...namesInEach(action)]);
  }

  instancesOf(action: string): number[] {
    return this.byAction.get(action) ?? [];
  }

  /** The instances that bind a name when performed: those of the action, or those with the key or attribute. */
  instancesBinding(name: string): number[] {
    return this.byAction.get(name) ?? this.carriers.get(name) ?? [];
  }

  carriersFitting(name: string, viewer: Address): readonly number[] {
    return fitting(this.instances, this.instancesBinding(name), viewer);
  }

  /** The action's instance with this address, which the model must have. */
  idAt(action: string, address: Address): number {
    const ids = this.instancesOf(action);
    // With one key, bindings and instances are in the same order.
    return address.keys.length <= 1 ? ids[(address.values.at(0) ?? 1) - 1] : this.carriersFitting(action, address)[0];
  }

  /** The action of this name, or the actions with this key or attribute. */
  carriersOf(name: string): Action[] {
    return unique(this.instancesBinding(name).map((id) => this.instances[id].action));
  }

  /** The node that is true once any instance has bound the name, if any can. */
  boundNode(name: string): number | undefined {
    return this.facts.get(name) ?? (this.byAction.get(name)?.length === 1 ? this.instancesOf(name)[0] : undefined);
  }

  /** The paper's Dominates, less its test of the state: where `a` outranks `b`. */
  outranks(a: number, b: number): RankedName[] {
    const rankedNames = this.outrankedOn[b];
    if (rankedNames.length === 0 || !fits(this.instances[a], this.instances[b])) return [];
    const { action } = this.instances[a];
    const ranks = (this.ownRanks[a] ??= new Map(carriedBy(action).map((name) => [name, this.rank(action.role, name)])));
    return rankedNames.filter(({ name, rank }) => (ranks.get(name) ?? Infinity) < rank);
  }

  /** The `nono` partners that dominate the instance whenever it can happen: on a name that only it and its partners bind. */
  lastingDominators(id: number): number[] {
    const endsItsChance = (carrier: number): boolean => carrier === id || this.conflicts.nono(id, carrier);
    const staysUnbound = ({ node }: RankedName): boolean =>
      node >= this.size && this.children[node].every(endsItsChance);
    const lasting = this.outrankedOn[id].filter(staysUnbound);
    if (lasting.length === 0) return [];
    const isLasting = (rankedName: RankedName): boolean => lasting.includes(rankedName);
    return this.conflicts.partners(id).filter((partner) => this.outranks(partner, id).some(isLasting));
  }

  /** Whether the node is an "or". Any other needs all its children. */
  isChoice(node: number): boolean {
    return this.threshold[node] !== this.children[node].length;
  }

  isOptional(id: number): boolean {
    return this.instances[id].action.isOptional === true;
  }

  sameRole(a: number, b: number): boolean {
    return this.instances[a].action.role === this.instances[b].action.role;
  }

  nameOf(id: number): string {
    return this.instances[id].action.name;
  }

  eventOf(id: number): Event {
    return (this.events[id] ??= this.eventAt(id, this.instances[id]));
  }

  /** An address by the names of its keys. Undefined for an empty one. */
  keysOf({ keys, values }: Address): Event['keys'] {
    const entries = keys.map((key, index) => [this.keyStructure.varying[key], values[index]] as const);
    return entries.length > 0 ? Object.fromEntries(entries) : undefined;
  }

  stepsOf(steps: readonly number[][]): Steps {
    return steps.map((step) => step.map((id) => this.eventOf(id)));
  }

  /** A whole enactment, with bindings numbered in the order of their first use. A key that has only one is left out. */
  renumberedSteps(steps: readonly number[][]): Steps {
    if (this.size === this.protocol.actions.length) return this.stepsOf(steps);
    const started = new StartedBindings(this, steps.flat());
    const addresses = steps.flat().map((id) => started.renumbered(id));
    const repeated = new Set(addresses.flatMap(({ keys, values }) => keys.filter((_, index) => values[index] > 1)));
    const renumbered = (id: number): Event =>
      this.eventAt(
        id,
        restrict(started.renumbered(id), (key) => repeated.has(key)),
      );
    return steps.map((step) => step.map(renumbered));
  }

  /** A key that the event leaves out has binding 1. Undefined where the model has no such instance. */
  idOf({ action, keys: wanted = {} }: Event): number | undefined {
    const first = this.instancesOf(action).at(0);
    if (first === undefined) return undefined;
    const { keys, action: declared } = this.instances[first];
    const names = keys.map((key) => this.keyStructure.varying[key]);
    if (declared.keys.some((key) => !names.includes(key) && countOfBindings(wanted, key) !== 1)) return undefined;
    return this.carriersFitting(action, { keys, values: names.map((key) => countOfBindings(wanted, key)) }).at(0);
  }

  private eventAt(id: number, address: Address): Event {
    const { role, name: action } = this.instances[id].action;
    const keys = this.keysOf(address);
    return keys ? { role, action, keys } : { role, action };
  }

  private rankedNamesOf(instance: Instance): RankedName[] {
    const { action } = instance;
    return carriedBy(action)
      .filter((name) => this.ranks.has(name) && this.mayBind(action, name) && this.rank(action.role, name) > 0)
      .map((name) => ({ name, node: this.fact(name, instance), rank: this.rank(action.role, name) }));
  }

  /** The node of a condition, as the viewer sees it. Like `fact` and `addGate`, call it before a `Run` is made. */
  nodeOf(condition: Condition, viewer: Address): number {
    if (typeof condition === 'string') return this.fact(condition, viewer);
    const children = partsOf(condition).map((part) => this.nodeOf(part, viewer));
    return this.addGate(condition, children, 'all' in condition ? children.length : 1);
  }

  /**
   * The paper's Z: the node that is true once an instance that fits the viewer has bound the name.
   * This may add a node, so ask for it before a `Run` is made from this model.
   */
  fact(name: string, viewer = NO_ADDRESS): number {
    const key = this.factKey(name, viewer);
    return getOrCreate(this.facts, key, () => {
      const carriers = [...this.carriersFitting(name, viewer)];
      if (this.byAction.has(name)) return carriers.length === 1 ? carriers[0] : this.addGate(name, carriers, 1);
      // An instance that waits for this very fact is never the first to give it.
      const canBeFirst = (carrier: Instance): boolean =>
        this.mayBind(carrier.action, name) || this.factKey(name, carrier) !== key;
      return this.addGate(
        name,
        carriers.filter((id) => canBeFirst(this.instances[id])),
        1,
      );
    });
  }

  /** Viewers that differ only in keys that no carrier has see the same fact. */
  private factKey(name: string, viewer: Address): string {
    if (viewer.keys.length === 0) return name;
    const relevant = getOrCreate(
      this.keysByName,
      name,
      () => new Set(this.instancesBinding(name).flatMap((id) => this.instances[id].keys)),
    );
    const address = addressKey(restrict(viewer, (key) => relevant.has(key)));
    return address === '' ? name : `${name} ${address}`;
  }

  addGate(meaning: Condition, children: number[], threshold: number): number {
    this.budget?.reserve(200 + 16 * children.length);
    const node = this.parents.push([]) - 1;
    this.meaning.set(node, meaning);
    this.connect(node, children, threshold);
    return node;
  }

  private connect(node: number, children: number[], threshold: number): void {
    this.children[node] = children;
    this.threshold[node] = threshold;
    for (const child of children) this.parents[child].push(node);
  }
}
