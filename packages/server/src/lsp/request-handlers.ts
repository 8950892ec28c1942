// The handlers of our own requests, which requests.ts lists.
import { generateAgents } from '@langshaw/agents';
import {
  type Compiled,
  type Enactment,
  enactmentsOf,
  type Expression,
  isFailure,
  printExpression,
  type Verification,
} from '@langshaw/core';
import {
  addRequirement,
  describeFirstError,
  describeStoppingError,
  parseQuery,
  rangeOf,
  spanOf,
  textEdits,
  type Analysis,
  type Source,
  type Span,
} from '@langshaw/language';
import type { CancellationToken, Connection, Range } from 'vscode-languageserver';
import type { ServerContext } from '../context';
import { type AnswerTo, type LinkedBspl, type ParamsOf, type Question, type Questions, requestType } from '../requests';
import type { Revision } from '../revision/revision';
import { audit, ruleLine } from './audit-handlers';
import type { LangshawDocumentBuilder } from './document-builder';
import { inWorker, type RequestContext, RequestProblem } from './request-context';
import { changes, checkCurrent, dossier, earlierAnalysisOf } from './review-handlers';
import { countTree, fork, hampering, wholeTree } from './tableau-handlers';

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
    const checked = await checkCurrent(context);
    const version = generateAgents(checked.analysis, checked);
    if (isFailure(version)) throw new RequestProblem(version.problem);
    return version;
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
      const { bindings, steps, attempted, offending, earlierText } = params;
      const meant = earlierText === undefined ? protocol : earlierAnalysisOf(earlierText).protocol;
      return inWorker('scene', { protocol: meant, bindings, steps, attempted, offending }, context);
    }
    const find = (known?: Verification): Enactment | undefined => known && enactmentsOf(known).get(params.violation);
    const enactment = find(revision.verification ?? revision.soFar) ?? find(await revision.checked);
    if (!enactment) throw new RequestProblem('That violation is gone.');
    return inWorker('scene', { protocol, ...enactment }, context);
  },
  fork,
  countTree,
  wholeTree,
  hampering,

  outcomes: (_, context) => inWorker('outcomes', context.revision.job, context),
  changes,
  dossier,
  async find({ query: text, checkOnly }, context) {
    const { analysis } = context.revision;
    const query = queryOf(text, analysis);
    const { limits } = context.server.settings();
    return checkOnly ? null : inWorker('find', { protocol: analysis.protocol, query, limits }, context);
  },
  audit,
  ruleLine,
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
      if (name !== 'locate' && name !== 'dossier') requireVerifiable(revision);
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

function requireVerifiable({ analysis }: Revision): void {
  const error = describeStoppingError(analysis);
  if (error !== undefined) throw new RequestProblem(error);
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
