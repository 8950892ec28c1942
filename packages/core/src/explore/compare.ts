// The outcomes that one version of a protocol has and another lacks. The answer is exact at any size, or undecided.
//
// The solver looks for an outcome of the one that is none of the other. There can be too many to list, so each that it
// finds is widened to a family, and the whole family is ruled out before the next search.
import { Budget, LimitReached, type Limits, withinLimits } from '../budget';
import { carriedBy, varyingKeys, type Protocol, type Steps } from '../protocol';
import { type Circuit, SharingCircuit } from '../search/sat/circuit';
import { type Literal, not, SatSolver } from '../search/sat/solver';
import { Model } from '../semantics/model';
import { getOrCreate, minimalConflict, unique } from '../util/collections';
import { OutcomeCircuit } from './outcome-circuit';
import type { Choice, Outcomes, Way } from './outcomes';
import type { Ending } from './tree';

/** A set of actions in a finished enactment with one binding of each key, and how that ends. */
export interface Outcome {
  /** In source order. */
  actions: string[];
  ending: Ending;
  steps: Steps;
}

/** All outcomes of one version with this ending, all of `performed` and none of `omitted`. The other version has none. */
export interface Family {
  ending: Ending;
  performed: string[];
  omitted: string[];
  /** Those that no earlier family has listed. There is at least one. */
  outcomes: Outcome[];
}

export interface OutcomeChanges {
  gained: Family[];
  /** Their steps are about the earlier version. */
  lost: Family[];
  /** False where a list is cut short. */
  isWhole: boolean;
  /** False where a limit was reached, so that an empty list proves nothing. */
  isDecided: boolean;
  /** The keys that can have several bindings in either version. The outcomes are for one of each. */
  keys: string[];
}

/** Bounds the number of outcomes in each list, times the number of actions. */
const MAX_LISTED_ACTIONS = 6000;
const MIN_LISTED = 10;
const ENDINGS: Ending[] = ['unsafe', 'stuck', 'complete'];

export function compareOutcomes(before: Protocol, after: Protocol, limits: Limits): OutcomeChanges {
  const budget = new Budget(limits);
  const most = Math.max(MIN_LISTED, MAX_LISTED_ACTIONS / Math.max(before.actions.length, after.actions.length));
  const gained: Family[] = [];
  const lost: Family[] = [];
  const isWhole = withinLimits(() => {
    const [earlier, later] = [before, after].map((protocol) => new Model(protocol, 1, budget));
    const searches = [new Difference(later, earlier, budget, gained), new Difference(earlier, later, budget, lost)];
    // Whether anything has changed counts for more than the whole of one list.
    for (const search of searches) search.findFamilies(1);
    return searches.map((search) => search.findFamilies(most) && search.listOutcomes(most)).every(Boolean);
  });
  const keys = unique([after, before].flatMap(varyingKeys));
  return { gained, lost, isWhole: isWhole === true, isDecided: !(isWhole instanceof LimitReached), keys };
}

/** Whether each outcome with this way of this choice, and with the way's ending, is in one of the gained families. */
export function isGained({ always, choices }: Outcomes, choice: Choice, way: Way, gained: readonly Family[]): boolean {
  const mayHappen = (action: string): boolean =>
    choice.actions.includes(action)
      ? way.actions.includes(action)
      : always.includes(action) || choices.some(({ actions }) => actions.includes(action));
  const mustHappen = (action: string): boolean => always.includes(action) || way.actions.includes(action);
  return gained.some(
    ({ ending, performed, omitted }) =>
      ending === way.ending && performed.every(mustHappen) && !omitted.some(mayHappen),
  );
}

/** That an action happens, or that it does not. */
type Fact = [action: string, happens: boolean];

/** The outcomes of one version, in a solver of their own. */
class Version {
  readonly circuit: Circuit;
  readonly outcomes: OutcomeCircuit;
  private readonly variables = new Map<string, Literal>();

  constructor(
    readonly model: Model,
    budget: Budget,
  ) {
    this.circuit = new SharingCircuit(new SatSolver(budget));
    this.outcomes = new OutcomeCircuit(model, this.circuit, (action) => this.literalOf([action, true]), budget);
    this.outcomes.requireOutcome();
  }

  /** An action that this version lacks never happens. */
  literalOf([action, happens]: Fact): Literal {
    const { solver, always } = this.circuit;
    const exists = this.model.instancesOf(action).length > 0;
    const performed = exists ? getOrCreate(this.variables, action, () => solver.addVariable()) : not(always);
    return happens ? performed : not(performed);
  }

  literalsOf(ending: Ending, facts: readonly Fact[]): Literal[] {
    return [this.outcomes.endings[ending], ...facts.map((fact) => this.literalOf(fact))];
  }
}

/** The outcomes of `model` that `otherModel` lacks. It adds to `families` as it goes, so a limit leaves what was found. */
class Difference {
  private readonly own: Version;
  private other?: Version;
  /** How the other version sees the set in the own version's solver. */
  private readonly seenByOther: OutcomeCircuit;
  /** Assume it to search for a further family. */
  private readonly isNew: Literal;

  constructor(
    private readonly model: Model,
    private readonly otherModel: Model,
    private readonly budget: Budget,
    private readonly families: Family[],
  ) {
    const own = (this.own = new Version(model, budget));
    const { circuit } = own;
    const seen = new OutcomeCircuit(otherModel, circuit, (action) => own.literalOf([action, true]), budget);
    const foreign = this.foreignActions().map((action) => own.literalOf([action, true]));
    const endsOtherwise = ENDINGS.map((ending) =>
      circuit.all([own.outcomes.endings[ending], not(seen.endings[ending])]),
    );
    this.seenByOther = seen;
    this.isNew = circuit.solver.addVariable();
    const isNoOutcome = seen.mayBeNoOutcome(changedInstances(otherModel, model));
    circuit.solver.addClause([not(this.isNew), ...foreign, isNoOutcome, ...endsOtherwise]);
  }

  /** Returns whether there is no further one. */
  findFamilies(most: number): boolean {
    const { own, families } = this;
    while (families.length < most) {
      const outcome = this.findOutcome([this.isNew]);
      if (!outcome) return true;
      const isForeign = this.foreignActions().some((action) => outcome.actions.includes(action));
      if (!isForeign && this.seenByOther.endingOfSolution() === outcome.ending) continue;
      const family = this.familyOf(outcome);
      families.push(family);
      own.circuit.solver.addClause([this.isNew, ...own.literalsOf(family.ending, factsOf(family))].map(not));
    }
    return false;
  }

  /** Returns whether the families now have all their outcomes. */
  listOutcomes(most: number): boolean {
    const { own, families } = this;
    const exclude = (outcome: Outcome): void =>
      own.circuit.solver.addClause(this.factsAbout(outcome).map((fact) => not(own.literalOf(fact))));
    let count = families.length;
    for (const family of families) exclude(family.outcomes[0]);
    for (const family of families) {
      const members = own.literalsOf(family.ending, factsOf(family));
      for (let next = this.findOutcome(members); next; next = this.findOutcome(members)) {
        if (++count > most) return false;
        family.outcomes.push(next);
        exclude(next);
      }
    }
    return true;
  }

  private findOutcome(assumptions: Literal[]): Outcome | undefined {
    const { outcomes, circuit } = this.own;
    const steps = outcomes.findOutcome(assumptions);
    if (!steps) return undefined;
    const ending = ENDINGS.find((kind) => circuit.solver.isTrue(outcomes.endings[kind])) as Ending;
    const ids = steps.flat().sort((a, b) => a - b);
    return { actions: ids.map((id) => this.model.nameOf(id)), ending, steps: this.model.stepsOf(steps) };
  }

  /** As few facts about the outcome as rule out every outcome of the other version with its ending. */
  private familyOf(outcome: Outcome): Family {
    const other = (this.other ??= new Version(this.otherModel, this.budget));
    const { ending } = outcome;
    // A fact about an action that decides a choice reads best.
    const rank = ([action, happens]: Fact): number => (this.isDeciding(action) ? 0 : 2) + Number(!happens);
    const facts = this.factsAbout(outcome).sort((a, b) => rank(a) - rank(b));
    const kept = minimalConflict(
      facts,
      (some) => other.outcomes.findOutcome(other.literalsOf(ending, some)) !== undefined,
    );
    const namesWhere = (happens: boolean): string[] =>
      facts.filter((fact) => kept.includes(fact) && fact[1] === happens).map(([action]) => action);
    return { ending, performed: namesWhere(true), omitted: namesWhere(false), outcomes: [outcome] };
  }

  private factsAbout({ actions }: Outcome): Fact[] {
    const performed = new Set(actions);
    const names = [this.model, this.otherModel].flatMap(({ protocol }) => protocol.actions.map(({ name }) => name));
    return unique(names).map((action) => [action, performed.has(action)]);
  }

  private isDeciding(action: string): boolean {
    const { model, otherModel } = this;
    const [id] = model.instancesOf(action);
    const isInBoth = [model, otherModel].every((version) => version.instancesOf(action).length > 0);
    return !isInBoth || model.isOptional(id) || model.conflicts.blockers(id).length > 0;
  }

  private foreignActions(): string[] {
    const names = this.model.protocol.actions.map(({ name }) => name);
    return names.filter((name) => this.otherModel.instancesOf(name).length === 0);
  }
}

/**
 * The instances of `model` whose part in a step follows other rules in `other`. Take a state of `other`, and a part of it
 * that is stuck in `model`. Its members that came first could go first in `model` too, unless one of them is listed here.
 */
function changedInstances(model: Model, other: Model): number[] {
  const isChanged = (id: number): boolean => {
    const twin = other.instancesOf(model.nameOf(id)).at(0);
    return twin === undefined || rulesOf(model, id) !== rulesOf(other, twin);
  };
  return [...model.instances.keys()].filter(isChanged);
}

function rulesOf(model: Model, id: number): string {
  const { action } = model.instances[id];
  const namesOf = (ids: readonly number[]): string[] => ids.map((other) => model.nameOf(other)).sort();
  const meaningOf = (node: number): unknown =>
    node < model.size
      ? model.nameOf(node)
      : [model.threshold[node], namesOf(model.each.vetoersOf(node)), ...model.children[node].map(meaningOf)];
  return JSON.stringify([
    action.role,
    model.children[id].map(meaningOf),
    namesOf(model.conflicts.victims(id)),
    namesOf(model.conflicts.partners(id)),
    carriedBy(action).map((name) => [name, model.rank(action.role, name)]),
    model.outrankedOn[id].map(({ name, node }) => [name, meaningOf(node)]),
  ]);
}

function factsOf({ performed, omitted }: Family): Fact[] {
  return [...performed.map((action): Fact => [action, true]), ...omitted.map((action): Fact => [action, false])];
}
