// Whether an action can happen while one of its names is still unbound. Only then does it need a morph that binds the name.
import { type Budget, withinNodeCap } from '../../budget';
import type { Action } from '../../protocol';
import { boundOf, DEFAULT_BINDINGS } from '../../search/bound';
import { type Engine, engineFor } from '../../search/engine';
import type { Bindings } from '../../semantics/instances';
import type { Model } from '../../semantics/model';

/** Searches are capped by nodes and never by time, so that the output is the same on every machine. */
const WITH_FEW_BINDINGS = { perQuestion: 2000, inAll: 20_000 };
const WITH_ALL_BINDINGS = { perQuestion: 50_000, inAll: 500_000 };

interface Level {
  bindings: Bindings;
  engine?: Engine;
  nodesPerQuestion: number;
  nodesLeft: number;
}

export class FirstBinders {
  /** Two bindings find most witnesses. Only the source's bound proves that there is none. */
  private readonly levels: Level[];

  /** `model` has one binding of each key. */
  constructor(
    private readonly model: Model,
    private readonly budget: Budget,
    statedBindings?: number,
  ) {
    const { highest, bindings } = boundOf(model, statedBindings);
    this.levels = [levelOf(model.keyStructure.varying.length > 0 ? DEFAULT_BINDINGS : 1, WITH_FEW_BINDINGS)];
    if (highest > DEFAULT_BINDINGS) this.levels.push(levelOf(bindings, WITH_ALL_BINDINGS));
  }

  /** True also where a search gives up: a morph too many does no harm. */
  mayFindUnbound(action: Action, name: string): boolean {
    return this.levels.some((level) => this.search(level, action, name) ?? true);
  }

  private search(level: Level, action: Action, name: string): boolean | undefined {
    const { budget } = this;
    const engine = (level.engine ??= engineFor(this.model.protocol, level.bindings, budget));
    const nodesBefore = budget.nodes;
    budget.nodeCap = nodesBefore + Math.min(level.nodesLeft, level.nodesPerQuestion);
    const isFound = withinNodeCap(() => engine.makeFeasibleWithout(action.name, name) !== undefined);
    level.nodesLeft -= budget.nodes - nodesBefore;
    return isFound;
  }
}

function levelOf(bindings: Bindings, { perQuestion, inAll }: typeof WITH_FEW_BINDINGS): Level {
  return { bindings, nodesPerQuestion: perQuestion, nodesLeft: inAll };
}
