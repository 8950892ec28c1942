// Decides the requirements about enactments. Each is one search for each number of bindings, up to its own bound.
import { Budget, DEFAULT_LIMITS, LimitReached, type Limits, withinLimits } from '../budget';
import { type Protocol, withOptional } from '../protocol';
import { isAboutVisibility, namesInExpression, type EnactmentRequirement, type OnlyAfter } from '../requirement';
import { boundOf } from '../search/bound';
import { Engine, type Strategy } from '../search/engine';
import type { Bindings } from '../semantics/instances';
import { Model } from '../semantics/model';
import { type Evidence, evidenceOf } from './evidence';
import { withoutSpareActions } from './minimal';
import { findObligatory } from './obligatory';
import { shortened, withCausesFirst, withFewestActions, withFewestBindings } from './presentation';
import { keysOfRequirement, RequirementScope } from './requirement-scope';
import { whyImpossible, whyVacuous } from './vacuity';
import type { Enactment, RequirementResult, Verification } from './verification';

export interface RequirementOptions extends Partial<Limits> {
  /** Called a few times a second in a long run. */
  onProgress?: (nodes: number) => void;
  strategy?: Strategy;
}

/** A search that needs more nodes than this waits until the easy ones are done. */
const FIRST_PASS_NODES = 5000;

/**
 * A result for each requirement that is not about visibility, in the order written. Each is exact, unless it has
 * `stoppedBy`. The time that `verification` has taken counts toward the limit.
 */
export function checkRequirements(
  protocol: Protocol,
  verification: Verification,
  options: RequirementOptions = {},
): RequirementResult[] {
  const { seconds = DEFAULT_LIMITS.seconds, megabytes = DEFAULT_LIMITS.megabytes, onProgress } = options;
  const limits = { seconds: seconds - verification.stats.ms / 1000, megabytes };
  const budget: Budget = new Budget(limits, () => onProgress?.(budget.nodes));
  const checks = (protocol.requirements ?? []).flatMap((requirement) =>
    isAboutVisibility(requirement) ? [] : [new RequirementCheck(protocol, requirement, budget, options)],
  );
  for (const nodes of [FIRST_PASS_NODES, Infinity]) {
    for (const check of checks) {
      budget.nodeCap = budget.nodes + nodes;
      check.goOn();
    }
  }
  return checks.map((check) => check.result(verification));
}

class RequirementCheck {
  /** The most bindings with which the search has ended and found nothing. */
  private finishedLevel = 0;
  private decidesAll = false;
  private evidence?: Evidence;
  private isDone = false;
  private limit?: LimitReached;

  constructor(
    private readonly protocol: Protocol,
    private readonly requirement: EnactmentRequirement,
    private readonly budget: Budget,
    private readonly options: RequirementOptions,
  ) {}

  /** Searches until the requirement is decided, or a limit is reached. */
  goOn(): void {
    if (this.isDone) return;
    const result = withinLimits(() => this.budget.releasing(() => this.searchEachLevel()));
    this.limit = result instanceof LimitReached ? result : undefined;
    this.isDone = this.limit === undefined;
  }

  result(verification: Verification): RequirementResult {
    const { protocol, requirement, evidence, limit } = this;
    const wantsOne = requirement.kind === 'possible';
    const isForAny = this.decidesAll && this.isDone;
    const bindings = isForAny ? 'any' : Math.max(1, this.finishedLevel + Number(evidence !== undefined));
    const found = { line: requirement.line, bindings, ...evidence } as const;
    if (limit) {
      const stoppedBy = limit.limit === 'memory' ? 'memory' : 'time';
      return { ...found, verdict: this.finishedLevel > 0 && !wantsOne ? 'holds' : 'inconclusive', stoppedBy };
    }
    if (wantsOne && !evidence) {
      const obligatory = findObligatory(protocol, requirement.expression, (names) => this.witnessIfOptional(names));
      const explanation = whyImpossible(protocol, requirement, verification, bindings, obligatory);
      return { ...found, verdict: 'violated', explanation, ...(obligatory && { obligatory }) };
    }
    if (!wantsOne && evidence) return { ...found, verdict: 'violated' };
    // A name on a `nono` line that leads nowhere hides a conflict, on which the requirement may depend.
    if (protocol.unknownInNono) return { ...found, verdict: 'inconclusive' };
    return { ...found, verdict: 'holds', vacuity: whyVacuous(protocol, requirement, verification) };
  }

  /** This only words a verdict, so it gets a small share of work. Undefined proves nothing. */
  private witnessIfOptional(names: string[]): Enactment | undefined {
    const { protocol, requirement, budget, options } = this;
    const check = new RequirementCheck(withOptional(protocol, names), requirement, budget, options);
    budget.nodeCap = budget.nodes + FIRST_PASS_NODES;
    check.goOn();
    return check.evidence?.enactment;
  }

  private searchEachLevel(): void {
    const { protocol, requirement, budget } = this;
    budget.tick();
    const ownKeys = keysOfRequirement(protocol, requirement);
    const names = requirement.kind === 'only-after' ? [] : namesInExpression(requirement.expression);
    const first = new Model(protocol, 1, budget);
    const bound = boundOf(first, this.options.bindings, (key) => (ownKeys.includes(key) ? [] : names));
    this.decidesAll = bound.decidesAll;
    const modelWith = (bindings: Bindings): Model => (bindings === 1 ? first : new Model(protocol, bindings, budget));
    for (const bindings of bound.levels.slice(this.finishedLevel)) {
      this.evidence = budget.releasing(() => this.search(modelWith(bindings)));
      if (this.evidence) return;
      this.finishedLevel++;
    }
  }

  private search(model: Model): Evidence | undefined {
    const { requirement } = this;
    const scope = new RequirementScope(model, requirement);
    const engine = new Engine(model, this.budget, this.options.strategy);
    const steps =
      requirement.kind === 'only-after'
        ? findEarlyAction(engine, scope, requirement)
        : findFinishedEnactment(engine, scope, requirement.kind !== 'possible');
    return steps && evidenceOf(model, steps, requirement);
  }
}

/** An enactment that ends with the action, while what it should come after has not happened.
 * With `each`, it may instead end with the start of a binding that comes after the action. */
function findEarlyAction(
  engine: Engine,
  scope: RequirementScope,
  { action, eachKey }: OnlyAfter,
): number[][] | undefined {
  const [id] = engine.model.instancesOf(action);
  const steps = engine.reach(scope.goal);
  if (steps && eachKey !== undefined) return withFewestActions(engine.run, steps, id, (run) => scope.isShownBy(run));
  const lead = steps?.slice(
    0,
    steps.findIndex((step) => step.includes(id)),
  );
  return lead && withoutSpareActions(engine, lead, [id], engine.model.children[id]);
}

/** To shorten it takes longer than to find it, and is worth that only for a counterexample. */
function findFinishedEnactment(
  engine: Engine,
  scope: RequirementScope,
  isCounterexample: boolean,
): number[][] | undefined {
  const { goal } = scope;
  const found = engine.finishWith(goal);
  if (!found) return undefined;
  const short = isCounterexample ? shortened(engine, goal, found) : found;
  const steps = withFewestBindings(engine.run, short, (run) => scope.isShownBy(run));
  return withCausesFirst(engine.run, steps, (run) => scope.causesIn(run));
}
