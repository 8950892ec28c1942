// Safety. A performed action blocks its `nono` partners, so a pair can only be broken in one step:
// by two roles, in a state where both actions are feasible and neither dominates the other.
import type { Engine } from '../search/engine';
import type { RankedName } from '../semantics/model';
import { addBits, type Bits, emptyBits, hasBit, setBit } from '../util/bits';
import { pastExclusions } from './exclusion';
import { withoutSpareActions } from './minimal';
import { WitnessCache } from './witness-cache';

/** Pairs proved apart help to prove others. Further rounds rarely add any, and the search covers the rest. */
const SCREENING_ROUNDS = 3;

export class SafetySearch {
  private readonly exclusive: (Bits | undefined)[];
  private excludedBefore: (id: number) => Bits | undefined = () => undefined;
  private witnesses?: WitnessCache;

  constructor(private readonly engine: Engine) {
    this.exclusive = engine.model.instances.map(() => undefined);
  }

  /**
   * The `nono` pairs that cheap reasoning cannot prove safe. Bindings of a key are interchangeable, so
   * each action is represented by its first instance.
   */
  *suspects(): Generator<[number, number]> {
    const { model, budget } = this.engine;
    const contenders = model.instances.map(({ id }) => id).filter((id) => model.conflicts.partners(id).length > 0);
    for (const a of contenders) {
      budget.tick();
      budget.reserve(model.size / 8);
      const row = (this.exclusive[a] = emptyBits(model.size));
      for (const b of model.conflicts.partners(a)) if (model.sameRole(a, b)) setBit(row, b);
    }
    for (const a of contenders) for (const b of model.lastingDominators(a)) this.markApart(a, b);
    const hasUndecided = contenders.some((a) => this.undecided(a).length > 0);
    for (let round = 0, proved = hasUndecided; proved && round < SCREENING_ROUNDS; round++) {
      this.excludedBefore = pastExclusions(model, this.exclusive);
      proved = contenders.filter((a) => this.screen(a)).length > 0;
    }
    const firsts = new Set(model.protocol.actions.map(({ name }) => model.instancesOf(name)[0]));
    for (const a of contenders) {
      if (firsts.has(a)) for (const b of this.undecided(a)) if (a < b && firsts.has(b)) yield [a, b];
    }
  }

  /** An enactment that breaks the pair and has no action to spare, or undefined where the pair is safe. */
  counterexample(a: number, b: number): number[][] | undefined {
    const { model, run, budget } = this.engine;
    const roots = model.children[a].concat(model.children[b], this.contested(a, b));
    const followed = this.witnesses?.follow([a, b], roots);
    if (followed) {
      budget.countNode();
      budget.branches++;
      return followed;
    }
    const found = this.search(a, b, roots);
    if (found)
      (this.witnesses ??= new WitnessCache(run)).learn(
        found.filter((step) => !step.includes(a)),
        roots,
      );
    return found;
  }

  /** `roots` are all the nodes that must be true before the two can share a step. */
  private search(a: number, b: number, roots: number[]): number[][] | undefined {
    const forbidden = this.engine.ruledOutBefore([a, b]);
    for (const excluded of [this.excludedBefore(a), this.excludedBefore(b)]) if (excluded) addBits(forbidden, excluded);
    const lead = this.engine.makeTrue(roots, forbidden);
    return lead && withoutSpareActions(this.engine, lead, [a, b], roots);
  }

  private undecided(a: number): number[] {
    const row = this.exclusive[a];
    return this.engine.model.conflicts.partners(a).filter((b) => !row || !hasBit(row, b));
  }

  /** The nodes that must be true before neither of two instances dominates the other. */
  private contested(a: number, b: number): number[] {
    const { model } = this.engine;
    if (model.outrankedOn[a].length + model.outrankedOn[b].length === 0) return [];
    return model
      .outranks(a, b)
      .concat(model.outranks(b, a))
      .map(({ node }) => node);
  }

  private markApart(a: number, b: number): void {
    const { size } = this.engine.model;
    setBit((this.exclusive[a] ??= emptyBits(size)), b);
    setBit((this.exclusive[b] ??= emptyBits(size)), a);
  }

  /** Proves, in one pass, the partners that cannot be ready while `a` is. Returns whether there were any. */
  private screen(a: number): boolean {
    const { model, slice, budget } = this.engine;
    const partners = this.undecided(a);
    if (partners.length === 0) return false;
    budget.countNode();
    const roots = model.outrankedOn[a].map(({ node }) => node);
    for (const b of partners) {
      for (const need of model.children[b]) roots.push(need);
      for (const { node } of model.outrankedOn[b]) roots.push(node);
    }
    slice.relax(roots, { forbidden: this.engine.ruledOutBefore([a], this.excludedBefore(a)), finished: false });
    const impossible = (node: number): boolean => slice.atBest(node) === false;
    const staysUnbound = ({ node }: RankedName): boolean => impossible(node);
    const dominatedForGood = (lower: number, higher: number): boolean =>
      model.outrankedOn[lower].some(staysUnbound) && model.outranks(higher, lower).some(staysUnbound);
    const apart = partners.filter(
      (b) => model.children[b].some(impossible) || dominatedForGood(a, b) || dominatedForGood(b, a),
    );
    for (const b of apart) this.markApart(a, b);
    if (apart.length > 0) budget.branches++;
    return apart.length > 0;
  }
}
