// The requests about a tableau.
import {
  type Fork,
  type Hampering,
  isSafeAndLive,
  MAX_DRAWN_NODES,
  type TaskInput,
  type TreeCounts,
  type TreeOptions,
  type WholeTree,
} from '@langshaw/core';
import type { ParamsOf } from '../requests';
import { inWorker, type RequestContext, RequestProblem } from './request-context';

/** Someone is looking at the explorer, so a part of the tree soon beats all of it late. */
const EXPLORING_SECONDS = 1;

export function fork(params: ParamsOf<'fork'>, context: RequestContext): Promise<Fork> {
  const { verification } = context.revision;
  const isSound = verification && isSafeAndLive(verification) && verification.safety.bindings === 'any';
  return inWorker('fork', { ...taskFor(params, context), path: params.path, isSound }, context);
}

export async function countTree(params: TreeOptions, context: RequestContext): Promise<TreeCounts> {
  return inWorker('countTree', await withFlaws(params, context), context);
}

export async function wholeTree(params: TreeOptions, context: RequestContext): Promise<WholeTree> {
  const { limits } = context.server.settings();
  return inWorker('wholeTree', { ...(await withFlaws(params, context)), limits, maxNodes: MAX_DRAWN_NODES }, context);
}

export async function hampering(params: ParamsOf<'hampering'>, context: RequestContext): Promise<Hampering> {
  const found = await inWorker('hampering', { ...taskFor(params, context), path: params.path }, context);
  if (!found) throw new RequestProblem('Too many actions are feasible here to tell which hamper each other.');
  return found;
}

function taskFor({ bindings, reduction }: TreeOptions, { revision: { job } }: RequestContext): TaskInput<'countTree'> {
  return { protocol: job.protocol, bindings, reduction, limits: { ...job.limits, seconds: EXPLORING_SECONDS } };
}

/** The paper's tableau is held against the verdict, so it waits for that. */
async function withFlaws(params: TreeOptions, context: RequestContext): Promise<TaskInput<'countTree'>> {
  const verification = params.reduction === 'paper' ? await context.revision.checked : undefined;
  return { ...taskFor(params, context), verification };
}
