// Every enactment of a BSPL protocol over unordered channels, held against its source.
// A small protocol is explored as a whole. A larger one is explored layer by layer (layers.ts), which finds every
// fault too, but may see a race that cannot happen.
import { type Condition, holds, namesIn } from '../../condition';
import type { Protocol } from '../../protocol';
import { Budget, DEFAULT_LIMITS } from '../../search/budget';
import { Engine } from '../../search/engine';
import type { Model } from '../../semantics/model';
import { addTo, groupBy, unique, uniqueBy } from '../../util/collections';
import { type Bspl, namesWith, type Schema } from '../schema';
import { type LayerEnding, LayerSearch, type Trace } from './layer-search';
import { asOneLayer, type Layer, layersOf, withAncestors } from './layers';
import { Facts, type Rule, type RuleOptions, rulesOf, union } from './rules';
import { type LostOutcome, SourceSide, type Violation } from './source-side';
import { withinWork, Work } from './work';

export type Fault = Violation & {
  /** They lead to it. Each has what its sender knew by then. */
  sends: { schema: Schema; known: string[] }[];
  /** The actions among which the cause lies. */
  suspects: string[];
};

export interface CheckResult {
  /** For each layer the first, on a shortest way. */
  faults: Fault[];
  /** Whether every enactment was explored. Only then is `sent` all that can be sent. */
  finished: boolean;
  /** The actions whose layers always end as the source does. They are right whatever the rest may do. */
  cleared: Set<string>;
  /** Compared with one binding of each key only. */
  lostOutcomes: LostOutcome[];
  sent: Set<Schema>;
  states: number;
}

export interface CheckOptions extends Partial<RuleOptions> {
  /** See `Work`. */
  maxWork: number;
  /** Do not explore what follows a fault. */
  stopAtFault?: boolean;
  /** Forces one way of exploring. */
  strategy?: 'whole' | 'layers';
  budget?: Budget;
}

const MAX_INSTANCES_AS_A_WHOLE = 14;
const SHARE_OF_WORK_AS_A_WHOLE = 0.1;
const SHARE_OF_WORK_PER_LAYER = 0.3;
/** Comparing a layer's outcomes is a search of the source, over all that the layer depends on. */
const WORK_PER_INSTANCE_COMPARED = 25;
const MAX_RULES = 20_000;
const BYTES_PER_RULE = 2000;

export function checkBspl(source: Protocol, bspl: Bspl, options: CheckOptions): CheckResult {
  const { bindings = 1, strategy, budget = new Budget({ ...DEFAULT_LIMITS, seconds: Infinity }) } = options;
  const unchecked = emptyResult(false);
  const keysOf = (schema: Schema): string[] =>
    namesWith(schema, 'in', 'out').filter((name) => bspl.keys.includes(name));
  const size = bspl.schemas.reduce((sum, schema) => sum + bindings ** Math.max(0, keysOf(schema).length - 1), 0);
  if (size > MAX_RULES || options.maxWork <= 0) return unchecked;
  return budget.releasing(() => {
    budget.reserve(size * BYTES_PER_RULE);
    const side = new SourceSide(new Engine(source, bindings, budget));
    const facts = new Facts();
    const rules = rulesOf(side.model, bspl, facts, { ...options, bindings });
    const explore = (layers: Layer[], share: number): CheckResult => {
      const work = new Work(budget, share * options.maxWork, 1 + size / 3000);
      return new Checker(side, facts, rules, work, options).explore(layers, [...bspl.publics]);
    };
    if (strategy === 'whole') return explore(asOneLayer(side.model, bspl), 1);
    const isSmall = strategy === undefined && side.model.size <= MAX_INSTANCES_AS_A_WHOLE;
    const whole = isSmall ? explore(asOneLayer(side.model, bspl), SHARE_OF_WORK_AS_A_WHOLE) : unchecked;
    return whole.finished || whole.faults.length > 0 ? whole : explore(layersOf(side.model, bspl), 1);
  });
}

function emptyResult(finished: boolean): CheckResult {
  return { faults: [], finished, cleared: new Set(), lostOutcomes: [], sent: new Set(), states: 0 };
}

/** What must be remembered after a layer. */
interface Future {
  /** By role. */
  relevant: bigint[];
  overheard: bigint[];
  bound: bigint;
}

class Checker {
  private readonly result = emptyResult(true);
  private readonly rulesOfSchema: Map<Schema, Rule[]>;
  private readonly pivotal: Set<string>;
  private readonly faulty = new Set<Layer>();
  /** The layers that can end where the source would go on. */
  private readonly inexact = new Set<Layer>();
  private readonly performed = new Set<number | undefined>();

  constructor(
    private readonly source: SourceSide,
    private readonly facts: Facts,
    rules: Rule[],
    private readonly work: Work,
    private readonly options: CheckOptions,
  ) {
    this.rulesOfSchema = groupBy(rules, ({ schema }) => schema);
    this.pivotal = source.pivotalActions();
  }

  explore(layers: Layer[], publics: string[]): CheckResult {
    const { roles, what } = this.source.model.protocol;
    // In layers, a clause of `what` is taken to be met with its public parameter, which its messages ensure.
    const goals = goalsByLayer(layers, layers.length === 1 ? [...what, ...publics] : publics);
    const futures = this.futuresOf(layers, goals);
    const skipped = new Set<Layer>();
    let endings: LayerEnding[] = [{ known: roles.map(() => 0n), bound: 0n, performed: [], isExact: true }];
    for (const [index, layer] of layers.entries()) {
      this.work.allow(layers.length === 1 ? 1 : SHARE_OF_WORK_PER_LAYER);
      const next = layer.inputs.some((input) => skipped.has(input))
        ? undefined
        : withinWork(() =>
            this.exploreLayer(layer, endings, goals.get(layer) ?? [], futures[index], futures[index + 1]),
          );
      if (next?.length) endings = next;
      else skipped.add(layer);
    }
    if (skipped.size > 0) this.result.finished = false;
    else if (this.result.faults.length === 0) withinWork(() => this.checkLostActions(layers));
    const lostOutcomes = uniqueBy(this.result.lostOutcomes, ({ performed, omitted }) =>
      [...performed, '', ...omitted].join(),
    );
    return { ...this.result, lostOutcomes };
  }

  private exploreLayer(
    layer: Layer,
    starts: LayerEnding[],
    goals: Condition[],
    now: Future,
    later: Future,
  ): LayerEnding[] {
    const { source, facts, work, result } = this;
    const instances = this.instancesIn(layer);
    const search = new LayerSearch({
      rules: this.rulesIn(layer),
      instances: new Set(instances),
      relevant: now.relevant,
      overheard: later.overheard,
      pivotal: this.pivotal,
      facts,
      source,
      work,
      onViolation: (violation, trace) => this.report(layer, violation, trace, layer.actions),
      onSend: ({ schema, performs }) => {
        result.sent.add(schema);
        this.performed.add(performs);
      },
    });
    const spansRoles = unique(instances.map((id) => source.model.instances[id].action.role)).length > 1;
    // A role alone loses only what takes a joint step of two actions that block each other.
    const mayLoseOutcomes = spansRoles || instances.some((id) => isBlockedByNogo(source.model, id, instances));
    const next = new Map<string, LayerEnding>();
    for (const start of starts) {
      source.assume(start.performed);
      const { endings, outcomes } = search.from(start);
      if (!endings.every(({ isExact }) => isExact)) this.inexact.add(layer);
      for (const ending of endings) {
        this.checkGoals(layer, goals, ending, start);
        const kept = remembered(ending, later, start.isExact);
        const key = [kept.isExact, ...[kept.bound, ...kept.known].map((set) => set.toString(32))].join();
        work.charge(kept.known.length / 2);
        if (!next.has(key)) next.set(key, kept);
      }
      if (mayLoseOutcomes && start.isExact && !this.faulty.has(layer) && (this.options.bindings ?? 1) === 1)
        this.compareOutcomes(layer, outcomes);
    }
    result.states += search.states;
    if (!this.faulty.has(layer) && !this.inexact.has(layer))
      for (const action of layer.actions) result.cleared.add(action);
    return [...next.values()];
  }

  private compareOutcomes(layer: Layer, kept: number[][]): void {
    const [own, ...earlier] = withAncestors(layer).map((other) => this.instancesIn(other));
    this.work.charge(WORK_PER_INSTANCE_COMPARED * earlier.flat().length);
    this.result.lostOutcomes.push(...this.source.outcomesBesides(kept, own, earlier.flat()));
  }

  private checkGoals(
    layer: Layer,
    goals: Condition[],
    { bound, performed, trace }: LayerEnding,
    start: LayerEnding,
  ): void {
    if (goals.length === 0 || this.faulty.has(layer)) return;
    const views = this.source.viewsAfter(performed.slice(start.performed.length));
    const isMet = (goal: Condition): boolean =>
      views.every((view) => holds(goal, (name) => (this.facts.fitting(name, view) & bound) !== 0n));
    const missing = goals.find((goal) => !isMet(goal));
    if (missing !== undefined) this.report(layer, { kind: 'incomplete', missing }, trace, this.causesBefore(layer));
  }

  private checkLostActions(layers: Layer[]): void {
    const { model } = this.source;
    const lost = model.instances.find(({ id }) => !this.performed.has(id) && this.source.canPerformAlone(id));
    if (!lost) return;
    const layer = layers.find(({ actions }) => actions.includes(lost.action.name)) ?? layers[0];
    this.report(layer, { kind: 'lost', action: lost.action.name }, undefined, this.causesBefore(layer));
  }

  /** The actions that may be why something is missing in this layer. */
  private causesBefore(layer: Layer): string[] {
    const ancestors = withAncestors(layer);
    const inexact = ancestors.filter((ancestor) => this.inexact.has(ancestor) || this.faulty.has(ancestor));
    return (inexact.length > 0 ? inexact : ancestors).flatMap(({ actions }) => actions);
  }

  /** Returns whether to go on from the faulty state. */
  private report(layer: Layer, violation: Violation, trace: Trace | undefined, suspects: string[]): boolean {
    if (!this.faulty.has(layer)) {
      const sends: Fault['sends'] = [];
      for (let at = trace; at; at = at.before)
        sends.push({ schema: at.move.rule.schema, known: this.facts.namesIn(at.move.next.known) });
      this.result.faults.push({ ...violation, sends: sends.reverse(), suspects });
      this.faulty.add(layer);
    }
    if (this.options.stopAtFault) this.result.finished = false;
    return !this.options.stopAtFault;
  }

  private instancesIn({ actions }: Layer): number[] {
    return actions.flatMap((action) => this.source.model.instancesOf(action));
  }

  private rulesIn({ schemas }: Layer): Rule[] {
    return schemas.flatMap((schema) => this.rulesOfSchema.get(schema) ?? []);
  }

  /** For each layer, what it and the later ones can tell apart. One more entry stands for the end. */
  private futuresOf(layers: Layer[], goals: Map<Layer, Condition[]>): Future[] {
    const nothing = this.source.model.protocol.roles.map(() => 0n);
    const futures: Future[] = [{ relevant: nothing, overheard: nothing, bound: 0n }];
    for (const layer of layers.toReversed()) {
      const later = futures[futures.length - 1];
      const future = { relevant: later.relevant.slice(), overheard: later.overheard.slice(), bound: later.bound };
      for (const rule of this.rulesIn(layer)) {
        future.relevant[rule.sender] |= union(rule.needs) | rule.guards | rule.rivals;
        future.overheard[rule.receiver] |= rule.content;
        future.bound |= rule.rivals | rule.optionalAfter;
      }
      const asked = (goals.get(layer) ?? []).flatMap(namesIn);
      const keys = asked.length > 0 ? this.source.model.keyStructure.varying : [];
      future.bound |= union([...asked, ...keys].map((name) => this.facts.about(name, () => true)));
      futures.push(future);
    }
    return futures.reverse();
  }
}

function isBlockedByNogo({ conflicts }: Model, id: number, among: number[]): boolean {
  return conflicts.blockers(id).some((other) => among.includes(other) && !conflicts.partners(id).includes(other));
}

/** Each goal is checked in the last layer that binds one of its names. */
function goalsByLayer(layers: Layer[], goals: Condition[]): Map<Layer, Condition[]> {
  const lastBinder = new Map<string, number>();
  for (const [index, { schemas }] of layers.entries()) {
    for (const name of schemas.flatMap((schema) => namesWith(schema, 'out'))) lastBinder.set(name, index);
  }
  const byLayer = new Map<Layer, Condition[]>();
  for (const goal of goals) {
    const places = namesIn(goal).map((name) => lastBinder.get(name) ?? layers.length - 1);
    addTo(byLayer, layers[Math.max(...places)], goal);
  }
  return byLayer;
}

function remembered(ending: LayerEnding, future: Future, wasExact: boolean): LayerEnding {
  const known = ending.known.map((facts, role) => facts & future.relevant[role]);
  return { ...ending, known, bound: ending.bound & future.bound, isExact: wasExact && ending.isExact };
}
