// Finds the claims of explain/relations.ts that no enactment bears out. Each is one question about reaching a state.
import { Budget, LimitReached, type Limits, withinLimits, withinNodeCap } from '../budget';
import { type Claim, idOf, type Refutations, type Relation, Relations } from '../explain/relations';
import { carriedBy, type Protocol } from '../protocol';
import { boundOf } from '../search/bound';
import { Engine } from '../search/engine';
import type { Bindings } from '../semantics/instances';
import { Model } from '../semantics/model';
import { type Bits, emptyBits, setBit } from '../util/bits';

/** A harder question is left open, so that it does not hold back the others. */
const NODES_PER_CLAIM = 20_000;

/** As exact as the limits allow. */
export function relationsOf(protocol: Protocol, limits: Limits): Relations {
  return new Relations(new Model(protocol), refuteClaims(protocol, limits));
}

export function refuteClaims(protocol: Protocol, limits: Limits): Refutations {
  const budget = new Budget(limits);
  const result: Refutations = { refuted: new Set(), isComplete: true };
  const stopped = withinLimits(() => {
    const model = new Model(protocol, 1, budget);
    const { bindings: bound, highest, decidesAll } = boundOf(model, limits.bindings);
    if (!decidesAll) result.bindings = highest;
    // Most true claims need only one binding. A false one must be tried with all.
    const witnesses = (highest > 1 ? [1, bound] : [1]).map((bindings) => new Witnesses(protocol, bindings, budget));
    const decide = (claim: Claim): void => {
      budget.nodeCap = budget.nodes + NODES_PER_CLAIM;
      const isBorneOut = withinNodeCap(() => witnesses.some((level) => level.bearOut(claim)));
      if (isBorneOut === false) result.refuted.add(idOf(claim));
      if (isBorneOut === undefined) result.isComplete = false;
    };
    const allowed = new Relations(model);
    for (const name of new Set(protocol.actions.flatMap(carriedBy))) {
      for (const action of allowed.bindersOf(name)) decide({ kind: 'binds', from: action.name, name });
    }
    const remaining = new Relations(model, result);
    for (const action of protocol.actions)
      [...remaining.enablersOf(action), ...remaining.dominatorsOf(action)].forEach(decide);
  });
  return { ...result, isComplete: result.isComplete && !(stopped instanceof LimitReached) };
}

/** The enactments with some number of bindings. Bindings are interchangeable, so each claim is about first instances. */
class Witnesses {
  private plainEngine?: Engine;

  constructor(
    private readonly protocol: Protocol,
    private readonly bindings: Bindings,
    private readonly budget: Budget,
  ) {}

  bearOut(claim: Claim): boolean {
    const engine = (this.plainEngine ??= new Engine(this.newModel(), this.budget));
    const { model } = engine;
    const [from] = model.instancesOf(claim.from);
    if (claim.kind === 'binds') return engine.makeFeasibleWithout(claim.from, claim.name) !== undefined;
    const [to] = model.instancesOf(claim.to);
    const carriers = model.carriersFitting(claim.name, model.instances[to]);
    if (claim.kind === 'dominates') return canBeFeasible(engine, [from, to], carriers);
    const rivals = carriers.filter((id) => model.nameOf(id) !== claim.from);
    if (canFollow(engine, from, to, rivals)) return true;
    return rivals.some((id) => id !== to) && canFollow(engine, from, to, []) && this.canGoFirst(claim, rivals);
  }

  /** To keep the enabler from coming after any of its rivals, we let each of them block it. */
  private canGoFirst({ from, to }: Relation, rivals: number[]): boolean {
    return this.budget.releasing(() => {
      const model = this.newModel();
      const [enabler, waiter] = [from, to].map((name) => model.instancesOf(name)[0]);
      model.conflicts.addBlockers(enabler, rivals);
      return canFollow(new Engine(model, this.budget), enabler, waiter, []);
    });
  }

  private newModel(): Model {
    return new Model(this.protocol, this.bindings, this.budget);
  }
}

/** Whether some state without any of `absent` has all of `ids` feasible. */
function canBeFeasible(engine: Engine, ids: number[], absent: readonly number[]): boolean {
  return engine.makeFeasible(ids, { forbidden: bitsOf(engine.model, absent) }) !== undefined;
}

/** Whether some state without any of `absent` has `earlier` performed and `later` feasible. */
function canFollow(engine: Engine, earlier: number, later: number, absent: readonly number[]): boolean {
  const forbidden = engine.ruledOutBefore([later], bitsOf(engine.model, absent));
  return engine.makeTrue([earlier, ...engine.model.children[later]], forbidden) !== undefined;
}

function bitsOf({ size }: Model, ids: readonly number[]): Bits {
  const bits = emptyBits(size);
  for (const id of ids) setBit(bits, id);
  return bits;
}
