// What a repair takes away: the outcomes that were fine, and that the changed protocol can no longer reach.
import { leaves } from '../explore/tree';
import type { Protocol } from '../protocol';
import { isAboutVisibility } from '../requirement';
import { Budget, DEFAULT_LIMITS, withinLimits } from '../budget';
import { Model } from '../semantics/model';
import { Run } from '../semantics/run';
import { performInOrder } from '../semantics/schedule';
import { bestOf, unique } from '../util/collections';
import { Reading } from '../verify/reading';
import type { Violation } from '../verify/verification';

export interface Cost {
  /** Of the outcomes with one binding that do not show the violation, or of a sample of those. */
  outcomes: number;
  /** False for a sample. */
  isWhole: boolean;
  outcomesLost: number;
  /** What sets the lost ones apart, such as "Withdraw with Approve". */
  loss?: string;
  /** How many outcomes can no longer be reached by the same steps. It breaks a tie. */
  ordersLost: number;
}

const MAX_OUTCOME_NODES = 500;
const MAX_ACTIONS_COMPARED = 40;

export interface GoodOutcomes {
  /** One for each safe outcome that does not show the violation. */
  enactments: number[][][];
  /** False where a limit has left only a sample. */
  isWhole: boolean;
}

export function goodOutcomes(model: Model, violation: Violation, seconds: number): GoodOutcomes {
  const isShownBy = testFor(model, violation);
  const run = new Run(model);
  const budget = new Budget({ ...DEFAULT_LIMITS, seconds });
  budget.nodeCap = Math.min(MAX_OUTCOME_NODES, 20_000 / model.size);
  const outcomes = new Map<string, number[][]>();
  const stopped = withinLimits(() => {
    for (const ending of leaves(run, budget)) {
      if (ending === 'unsafe' || isShownBy(run)) continue;
      const ids = run.steps.flat().sort((a, b) => a - b);
      outcomes.set(ids.join(), run.steps.slice());
    }
  });
  return { enactments: [...outcomes.values()], isWhole: stopped === undefined };
}

function testFor(model: Model, violation: Violation): (run: Run) => boolean {
  if ('clause' in violation) return (run) => run.unmetView(violation.clause) !== undefined;
  const requirement = model.protocol.requirements?.find(
    ({ line }) => 'verdict' in violation && line === violation.line,
  );
  const reading = requirement && !isAboutVisibility(requirement) ? new Reading(model, requirement) : undefined;
  return (run) => reading?.isShownBy(run) ?? false;
}

export function costOf(changed: Protocol, { enactments: outcomes, isWhole }: GoodOutcomes): Cost {
  const run = new Run(new Model(changed));
  const canEndWith = (ids: number[]): boolean => {
    const isKept = performInOrder(run, ids).size === 0 && run.isFinished();
    run.undoTo(0);
    return isKept;
  };
  const replays = (steps: number[][]): boolean => {
    const isKept = run.replay(run.model.stepsOf(steps)) === steps.length && run.isFinished();
    run.undoTo(0);
    return isKept;
  };
  const reordered = outcomes.filter((steps) => !replays(steps));
  const lost = reordered.filter((steps) => !canEndWith(steps.flat()));
  const kept = outcomes.filter((steps) => !lost.includes(steps));
  const loss = lost.length > 0 ? describeLoss(run.model, lost.map(setOf), kept.map(setOf)) : undefined;
  return { outcomes: outcomes.length, isWhole, outcomesLost: lost.length, loss, ordersLost: reordered.length };
}

/** One action with or without another, as in the most lost outcomes and in no kept one. */
function describeLoss(model: Model, lost: Set<number>[], kept: Set<number>[]): string | undefined {
  const all = [...lost, ...kept];
  const hasConflict = (id: number): boolean =>
    model.conflicts.blockers(id).length + model.conflicts.victims(id).length > 0;
  const varying = unique(all.flatMap((outcome) => [...outcome])).filter((id) =>
    all.some((outcome) => !outcome.has(id)),
  );
  const telling = unique([...[...lost[0]].filter(hasConflict), ...varying.filter(hasConflict), ...varying]).slice(
    0,
    MAX_ACTIONS_COMPARED,
  );
  const descriptions = telling.flatMap((a) =>
    telling
      .filter((b) => b !== a)
      .flatMap((b) =>
        [true, false].map((isWith) => ({
          text: `${model.nameOf(a)} ${isWith ? 'with' : 'without'} ${model.nameOf(b)}`,
          fits: (outcome: Set<number>): boolean => outcome.has(a) && outcome.has(b) === isWith,
        })),
      ),
  );
  const fitting = descriptions.filter(({ fits }) => lost.some(fits) && !kept.some(fits));
  return fitting.length > 0 ? bestOf(fitting, ({ fits }) => lost.filter(fits).length).text : undefined;
}

function setOf(steps: number[][]): Set<number> {
  return new Set(steps.flat());
}
