// Which instances block which: the paper's Unsocial-N. Lists are built on first use, because one
// `nono` line of n actions stands for n² pairs.
import type { Nogo, Nono, Protocol } from '../protocol';
import type { Budget } from '../budget';
import { addTo, groupBy, unique } from '../util/collections';
import { StampSet } from '../util/bits';
import { addressKey, fitting, restrict, type Instance } from './instances';
import { keyStructureOf } from './keys';

/** The line that makes one action block another. */
export interface Constraint {
  kind: 'nono' | 'nogo';
  line: number;
}

export class Conflicts {
  /** Lists of instances: one for each `nono` line and each rivalry, and one for each side of each `nogo`. */
  readonly groups: number[][] = [];
  /** For each instance, the groups that hold all its blockers. */
  readonly blockerGroups: number[][];
  private readonly victimGroups: number[][];
  private readonly nonoGroups: number[][];
  private readonly cache: Record<'blockers' | 'victims' | 'partners', (number[] | undefined)[]>;
  private readonly nonoLines = new Map<string, Nono[]>();
  private readonly nogoLines: Map<string, Nogo[]>;
  /** The groups of a `one`: the instances of an action that differ only in that key. */
  private readonly rivalries = new Set<number>();
  private readonly seen: StampSet;

  constructor(
    protocol: Protocol,
    private readonly instances: Instance[],
    instancesOf: (action: string) => number[],
    private readonly budget?: Budget,
  ) {
    const lists = (): number[][] => instances.map(() => []);
    const unknown = (): undefined[] => instances.map(() => undefined);
    [this.blockerGroups, this.victimGroups, this.nonoGroups] = [lists(), lists(), lists()];
    this.cache = { blockers: unknown(), victims: unknown(), partners: unknown() };
    this.seen = new StampSet(instances.length);
    this.nogoLines = groupBy(protocol.nogo, (nogo) => nogo.target);
    for (const nono of protocol.nono) {
      const members = unique(nono.actions).flatMap(instancesOf);
      this.addGroup(members, members, [this.blockerGroups, this.victimGroups, this.nonoGroups]);
      for (const action of nono.actions) addTo(this.nonoLines, action, nono);
    }
    for (const { name, one } of protocol.actions) {
      if (one === undefined) continue;
      const key = keyStructureOf(protocol).varying.indexOf(one);
      const scopeOf = (id: number): string => addressKey(restrict(instances[id], (other) => other !== key));
      for (const rivals of groupBy(instancesOf(name), scopeOf).values()) {
        if (rivals.length === 1) continue;
        this.rivalries.add(this.groups.length);
        this.addGroup(rivals, rivals, [this.blockerGroups, this.victimGroups, this.nonoGroups]);
      }
    }
    for (const { source, target } of protocol.nogo) {
      this.addGroup(instancesOf(source), instancesOf(target), [this.blockerGroups]);
      this.addGroup(instancesOf(target), instancesOf(source), [this.victimGroups]);
    }
  }

  /** The instances that, once performed, rule this one out. In ascending order, as are the next two. */
  blockers(id: number): number[] {
    return (this.cache.blockers[id] ??= this.beyondPartners(id, this.blockerGroups[id]));
  }

  /** The instances that this one rules out. */
  victims(id: number): number[] {
    return (this.cache.victims[id] ??= this.beyondPartners(id, this.victimGroups[id]));
  }

  /** The instances that have a `nono` with this one, and its rivals under a `one`. */
  partners(id: number): number[] {
    return (this.cache.partners[id] ??= this.expand(id, this.nonoGroups[id]));
  }

  nono(a: number, b: number): boolean {
    const partners = this.partners(a);
    let [low, high] = [0, partners.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (partners[middle] < b) low = middle + 1;
      else high = middle;
    }
    return partners[low] === b;
  }

  /** Whether the instance both blocks and can be blocked, as every member of a blocking cycle does. */
  mayBeOnCycle(id: number): boolean {
    return this.blockerGroups[id].length > 0 && this.victimGroups[id].length > 0;
  }

  /** The first line by which one action blocks another, if any does. */
  constraint(blocker: string, victim: string): Constraint | undefined {
    const shared = this.nonoLines.get(blocker);
    const nono = this.nonoLines.get(victim)?.find((line) => shared?.includes(line));
    if (nono) return { kind: 'nono', line: nono.line };
    const nogo = this.nogoLines.get(victim)?.find((line) => line.source === blocker);
    return nogo && { kind: 'nogo', line: nogo.line };
  }

  /** Lets further instances block one, whatever their keys. Call it before a search is made on the model. */
  addBlockers(victim: number, blockers: number[]): void {
    const merged = (known: number[], more: number[]): number[] => unique([...known, ...more]).sort((a, b) => a - b);
    this.cache.blockers[victim] = merged(this.blockers(victim), blockers);
    for (const blocker of blockers) this.cache.victims[blocker] = merged(this.victims(blocker), [victim]);
    this.addGroup(blockers, [victim], [this.blockerGroups]);
    this.addGroup([victim], blockers, [this.victimGroups]);
  }

  private addGroup(members: number[], owners: number[], tables: number[][][]): void {
    const group = this.groups.push(members) - 1;
    for (const table of tables) for (const owner of owners) table[owner].push(group);
  }

  private beyondPartners(id: number, groups: number[]): number[] {
    return groups.length === this.nonoGroups[id].length ? this.partners(id) : this.expand(id, groups);
  }

  private expand(id: number, groups: number[]): number[] {
    const self = this.instances[id];
    const found: number[] = [];
    let sorted = true;
    this.seen.clear();
    for (const group of groups) {
      const isRivalry = this.rivalries.has(group);
      for (const member of isRivalry ? this.groups[group] : fitting(this.instances, this.groups[group], self)) {
        const isItself = isRivalry ? member === id : this.instances[member].action === self.action;
        if (isItself || !this.seen.add(member)) continue;
        if (found.length > 0 && member < found[found.length - 1]) sorted = false;
        found.push(member);
      }
    }
    this.budget?.reserve(8 * found.length);
    return sorted ? found : found.sort((a, b) => a - b);
  }
}
