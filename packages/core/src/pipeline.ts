// The way from a protocol to all its results: verify it, decide its requirements, and compile it.
// The API, the command line, the server and the search for repairs all follow these stages. They differ only in the
// thread in which each stage runs.
import { compile, type Compiled, type CompileOptions, type Refused, refusalAt } from './bspl/compile';
import type { Limits } from './budget';
import type { Protocol } from './protocol';
import { isAboutVisibility, type Requirement } from './requirement';
import { isFailure } from './util/failure';
import { checkRequirements } from './verify/requirements';
import {
  isSafeAndLive,
  type RequirementResult,
  type Stop,
  undecided,
  undecidedRequirements,
  type Verification,
  withRequirements,
} from './verify/verification';
import { verify } from './verify/verify';

export interface Job extends Omit<CompileOptions, 'limits'> {
  protocol: Protocol;
  /** For all stages together. */
  limits: Limits;
  /** Without this, the protocol is compiled only where a requirement is about its BSPL. */
  wantsBspl?: boolean;
}

/** What the finished stages have found. Each stage adds its results for requirements to `verification`. */
export interface Results {
  verification?: Verification;
  compilation?: Compiled | Refused;
}

export type Stage = 'verify' | 'requirements' | 'compile';

/** What a long piece of work has done so far. */
export interface Progress {
  nodes: number;
  /** From the stage 'verify': the result that stands if it is stopped now. */
  soFar?: Verification;
}

/** Runs each stage that is left, in this thread. */
export function runStages(job: Job, earlier: Results = {}): Results {
  let results = earlier;
  for (let stage = nextStage(job, results); stage; stage = nextStage(job, results)) {
    results = runNextStage(job, results);
  }
  return results;
}

/** Returns undefined once the job is done. */
export function nextStage(job: Job, { verification, compilation }: Results): Stage | undefined {
  if (!verification) return 'verify';
  if (!verification.requirements && aboutEnactments(job.protocol).length > 0) return 'requirements';
  return !compilation && (job.wantsBspl || asksAboutBspl(job, verification)) ? 'compile' : undefined;
}

/** Whether only the compiler can decide a requirement, or a `possible` holds that the BSPL might lose. */
function asksAboutBspl({ protocol, hasErrors }: Job, verification: Verification): boolean {
  if (aboutVisibility(protocol).length > 0) return true;
  const hasWitness = verification.requirements?.some(({ verdict, enactment }) => verdict === 'holds' && enactment);
  return hasWitness === true && isSafeAndLive(verification) && !hasErrors;
}

/** The job must have a stage left. */
export function runNextStage(job: Job, results: Results, onProgress?: (progress: Progress) => void): Results {
  const { protocol, limits } = job;
  const { verification } = results;
  if (!verification) {
    const report = onProgress && ((soFar: Verification): void => onProgress({ nodes: soFar.stats.nodes, soFar }));
    return { verification: verify(protocol, { ...limits, onProgress: report }) };
  }
  if (nextStage(job, results) === 'requirements') {
    const report = (nodes: number): void => onProgress?.({ nodes });
    const decided = checkRequirements(protocol, verification, { ...limits, onProgress: report });
    return { verification: withRequirements(verification, decided) };
  }
  return withCompilation(protocol, verification, compile(protocol, verification, job));
}

/** The results that stand where the next stage was stopped from outside. `soFar` is from its last progress. */
export function stopNextStage(job: Job, results: Results, stop: Stop, soFar = undecided(stop)): Results {
  const { protocol } = job;
  const { verification } = results;
  if (!verification) return { verification: soFar.stoppedBy ? { ...soFar, stoppedBy: stop } : soFar };
  if (nextStage(job, results) === 'requirements')
    return { verification: withRequirements(verification, undecidedRequirements(aboutEnactments(protocol), stop)) };
  return withCompilation(protocol, verification, refusalAt(stop));
}

/** With no BSPL, `sees` and `never sees` are undecided. */
function withCompilation(protocol: Protocol, verification: Verification, compilation: Compiled | Refused): Results {
  const decided: RequirementResult[] = isFailure(compilation)
    ? undecidedRequirements(aboutVisibility(protocol), compilation.stoppedBy).map((result) => ({
        ...result,
        explanation: compilation.problem,
      }))
    : compilation.requirements;
  return { verification: withRequirements(verification, decided), compilation };
}

function aboutEnactments({ requirements = [] }: Protocol): Requirement[] {
  return requirements.filter((requirement) => !isAboutVisibility(requirement));
}

function aboutVisibility({ requirements = [] }: Protocol): Requirement[] {
  return requirements.filter(isAboutVisibility);
}
