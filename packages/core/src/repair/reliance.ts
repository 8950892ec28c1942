// What a protocol loses if a role may decline one action. It is found out by verifying with that action optional.
import { type Job, nextStage, type Results, runNextStage } from '../pipeline';
import { withOptional } from '../protocol';
import { Model } from '../semantics/model';
import { Run } from '../semantics/run';
import type { RequirementResult, Verification } from '../verify/verification';

export type Reliance =
  /** It is the only way to begin an enactment. */
  | { kind: 'opens' }
  | { kind: 'stuck' }
  | { kind: 'requirement'; text: string }
  /** Every verdict that holds would still hold. `bindings` is set where that is known only for so many of each key. */
  | { kind: 'none'; bindings?: number }
  /** A limit was reached, or the protocol can get stuck anyway. */
  | { kind: 'unknown' };

export interface RelianceTask {
  job: Job;
  /** With the results of its requirements. */
  verification: Verification;
  action: string;
  /** Also compile, where a requirement is about the BSPL. That takes much longer. */
  isThorough: boolean;
}

export function relianceOn({ job, verification, action, isThorough }: RelianceTask): Reliance {
  const model = new Model(job.protocol);
  const openers = new Run(model).allFeasible().map((id) => model.nameOf(id));
  if (openers.length === 1 && openers[0] === action) return { kind: 'opens' };

  const changed = { ...job, protocol: withOptional(job.protocol, [action]), wantsBspl: false };
  let results: Results = runNextStage(changed, {});
  const { liveness, stoppedBy } = results.verification as Verification;
  const wasLive = verification.liveness.verdict === 'holds' && !verification.stoppedBy;
  const isToBlame = liveness.violations.some(({ declined }) => declined?.some((event) => event.action === action));
  if (isToBlame || (wasLive && liveness.verdict === 'violated')) return { kind: 'stuck' };
  if (liveness.verdict !== 'holds' || stoppedBy) return { kind: 'unknown' };

  for (let stage = nextStage(changed, results); stage; stage = nextStage(changed, results)) {
    if (stage === 'compile' && !isThorough) break;
    results = runNextStage(changed, results);
  }
  const worse = (results.verification?.requirements ?? []).filter((result) => isWorse(result, verification));
  const violated = worse.find(({ verdict }) => verdict === 'violated');
  const text = job.protocol.requirements?.find(({ line }) => line === violated?.line)?.text;
  if (text !== undefined) return { kind: 'requirement', text };
  if (worse.length > 0) return { kind: 'unknown' };
  return liveness.bindings === 'any' ? { kind: 'none' } : { kind: 'none', bindings: liveness.bindings };
}

function isWorse(result: RequirementResult, before: Verification): boolean {
  const earlier = before.requirements?.find(({ line }) => line === result.line);
  if (earlier?.verdict === 'violated') return false;
  return result.verdict !== 'holds' || result.stoppedBy !== undefined || (!!result.lostInBspl && !earlier?.lostInBspl);
}
