// The handlers of our own requests, which requests.ts lists.
import { generateAgents } from '@langshaw/agents';
import {
  type Compiled,
  type Enactment,
  enactmentsOf,
  type Expression,
  isFailure,
  isSafeAndLive,
  type Limits,
  OUR_BUG,
  printExpression,
  type Protocol,
  type Stop,
  type TaskInput,
  type TaskName,
  type TaskOutput,
  type Verification,
} from '@langshaw/core';
import {
  addRequirement,
  analyse,
  type Analysis,
  auditSubjectOf,
  CODES,
  describeFirstError,
  parseQuery,
  rangeOf,
  type Source,
  type Span,
  spanOf,
  textEdits,
} from '@langshaw/language';
import type { CancellationToken, Connection, Range } from 'vscode-languageserver';
import type { ServerContext } from '../context';
import { type AnswerTo, type LinkedBspl, type ParamsOf, type Question, type Questions, requestType } from '../requests';
import type { Revision } from '../revision/revision';
import { OVERRUN_SECONDS, Stopped } from '../work/worker-pool';
import type { LangshawDocumentBuilder } from './document-builder';

/** Thrown to answer with a sentence for the user. */
class RequestProblem extends Error {}

interface RequestContext {
  revision: Revision;
  server: ServerContext;
  signal: AbortSignal;
}

/** Someone is looking at the explorer, so a part of the tree soon beats all of it late. */
const EXPLORING_SECONDS = 1;

const STOPS: Record<Stop, string> = {
  cancelled: 'Cancelled.',
  time: 'The protocol is too large for this: the time limit was reached.',
  memory: 'The protocol is too large for this: the memory limit was reached.',
  crash: `The work has crashed. ${OUR_BUG} The language server's log has the details.`,
};

const HANDLERS: {
  [Name in Question]: (params: ParamsOf<Name>, context: RequestContext) => Promise<Questions[Name]['value']>;
} = {
  compile: async (_, { revision }) => linked(revision.analysis, await compiledOf(revision)),
  async visibility(_, context) {
    const { revision } = context;
    const compilation = await compiledOf(revision);
    return inWorker(
      'tryHiding',
      { job: revision.job, results: { verification: revision.verification, compilation } },
      context,
    );
  },
  require(params, { revision: { analysis } }) {
    const text =
      'query' in params
        ? `${params.quantifier} ${printExpression(queryOf(params.query, analysis))}`
        : `${params.role} never sees ${params.neverSees}`;
    const isThere = analysis.requirements.some((written) => written.text === text);
    return Promise.resolve(isThere ? [] : textEdits(analysis, [addRequirement(analysis, text)]));
  },
  async agents(_, context) {
    const { revision } = context;
    const verification = await revision.checked;
    if (!verification) throw new RequestProblem('The text has changed.');
    // Not the revision's own BSPL, which a setting can make the direct translation.
    const job = { ...revision.job, direct: false, wantsBspl: true };
    const project = generateAgents(job.protocol, await inWorker('stage', { job, results: { verification } }, context));
    if (isFailure(project)) throw new RequestProblem(project.problem);
    return project;
  },
  async overview({ unsafePairs }, context) {
    const { revision } = context;
    const refutations = await revision.refuted();
    return inWorker('overview', { protocol: revision.analysis.protocol, refutations, unsafePairs }, context);
  },
  async scene(params, context) {
    const { revision } = context;
    const { protocol } = revision.analysis;
    if (!('violation' in params)) {
      const { bindings, steps, attempted, savedText } = params;
      const meant = savedProtocol(revision, savedText) ?? protocol;
      return inWorker('scene', { protocol: meant, bindings, steps, attempted }, context);
    }
    const find = (known?: Verification): Enactment | undefined => known && enactmentsOf(known).get(params.violation);
    const enactment = find(revision.verification ?? revision.soFar) ?? find(await revision.checked);
    if (!enactment) throw new RequestProblem('That violation is gone.');
    return inWorker('scene', { protocol, ...enactment }, context);
  },
  fork({ bindings, path }, context) {
    const { analysis, verification } = context.revision;
    const isSound = verification !== undefined && isSafeAndLive(verification) && verification.safety.bindings === 'any';
    return inWorker(
      'fork',
      { protocol: analysis.protocol, bindings, path, isSound, limits: exploringLimits(context) },
      context,
    );
  },
  countTree({ bindings }, context) {
    const { protocol } = context.revision.analysis;
    return inWorker('countTree', { protocol, bindings, limits: exploringLimits(context) }, context);
  },
  outcomes({ savedText }, context) {
    const { revision, server } = context;
    const { protocol } = revision.analysis;
    const earlier = savedProtocol(revision, savedText);
    return inWorker('outcomes', { protocol, earlier, limits: server.settings().limits }, context);
  },
  async find({ query: text, checkOnly }, context) {
    const { analysis } = context.revision;
    const query = queryOf(text, analysis);
    const { limits } = context.server.settings();
    return checkOnly ? null : inWorker('find', { protocol: analysis.protocol, query, limits }, context);
  },
  audit({ logs }, context) {
    const subject = auditSubjectOf(context.revision.analysis, context.server.settings().limits);
    // The time limit is for each shape of enactment, so the whole has no deadline. The user can cancel it.
    return inWorker('audit', { subject, logs }, context, Infinity);
  },
  locate: ({ actions }, { revision: { analysis } }) =>
    Promise.resolve(
      actions
        .flatMap((action) => analysis.symbols.actions.get(action) ?? [])
        .map((node) => rangeOf(analysis, spanOf(node))),
    ),
};

export function addRequestHandlers(
  connection: Connection,
  builder: LangshawDocumentBuilder,
  server: ServerContext,
): void {
  const listen = <Name extends Question>(name: Name): void => {
    connection.onRequest(
      requestType(name).method,
      (params: ParamsOf<Name> & { uri: string }, token: CancellationToken) =>
        answer(name, params, token, builder, server),
    );
  };
  for (const name of Object.keys(HANDLERS)) listen(name as Question);
}

/** Where an edit overtakes the work, it starts over, so an answer is always about the latest text. */
async function answer<Name extends Question>(
  name: Name,
  params: ParamsOf<Name> & { uri: string },
  token: CancellationToken,
  builder: LangshawDocumentBuilder,
  server: ServerContext,
): Promise<AnswerTo<Name>> {
  const latest = (): Promise<Revision | undefined> => builder.latestRevision(params.uri);
  for (let revision = await latest(); revision; revision = await latest()) {
    const { version } = revision.edit;
    const work = new AbortController();
    const cancellation = token.onCancellationRequested(() => work.abort());
    try {
      if (name !== 'locate') requireVerifiable(revision);
      const value = await revision.whileCurrent((signal) => HANDLERS[name](params, { revision, server, signal }), work);
      if (!revision.isDiscarded) return { version, value };
    } catch (error) {
      if (!(error instanceof RequestProblem)) throw error;
      if (!revision.isDiscarded || token.isCancellationRequested) return { version, problem: error.message };
    } finally {
      cancellation.dispose();
    }
  }
  return { version: -1, problem: 'The protocol is not open.' };
}

async function compiledOf(revision: Revision): Promise<Compiled> {
  const result = await revision.compiled();
  if (!result || isFailure(result)) throw new RequestProblem(result?.problem ?? 'The text has changed.');
  return result;
}

function queryOf(text: string, source: Source): Expression {
  const parsed = parseQuery(text, source);
  if (isFailure(parsed)) throw new RequestProblem(parsed.problem);
  return parsed.query;
}

/** Undefined where the saved text is the current one, or has errors. */
function savedProtocol({ analysis }: Revision, savedText?: string): Protocol | undefined {
  const saved = typeof savedText === 'string' && savedText !== analysis.text ? analyse(savedText) : undefined;
  return saved?.verifiable ? saved.protocol : undefined;
}

function exploringLimits({ server }: RequestContext): Limits {
  return { ...server.settings().limits, seconds: EXPLORING_SECONDS };
}

function requireVerifiable({ analysis }: Revision): void {
  const error = describeFirstError(analysis, ({ code }) => CODES[code].stops);
  if (error !== undefined) throw new RequestProblem(error);
}

async function inWorker<Name extends TaskName>(
  task: Name,
  input: TaskInput<Name>,
  { server, signal }: RequestContext,
  deadlineSeconds = server.settings().limits.seconds + OVERRUN_SECONDS,
): Promise<TaskOutput<Name>> {
  const result = await server.pool.run(task, input, { signal, deadlineSeconds });
  if (!(result instanceof Stopped)) return result;
  throw new RequestProblem(STOPS[result.stop]);
}

function linked(source: Analysis, { text, assurance, reason, blocks, symbols }: Compiled): LinkedBspl {
  const range = (span: Span): Range => rangeOf(source, span);
  const originOf = (origin: string | number, kind: 'role' | 'name'): Span | undefined =>
    typeof origin === 'number'
      ? spanOf(source.declared.clauses[origin])
      : source.symbols.declarationOf(origin, kind === 'role' ? 'role' : 'attribute');
  return {
    text,
    assurance,
    reason,
    error: describeFirstError(source),
    blocks: blocks.map(({ action, first, last }) => ({
      first,
      last,
      source: source.symbols.named(action).map((use) => range(use.declares ? spanOf(use.node) : use)),
    })),
    symbols: symbols.map(({ spelling, kind, origin, why }) => {
      const span = originOf(origin, kind);
      return { spelling, kind, why, source: span && range(span) };
    }),
  };
}
