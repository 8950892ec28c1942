// The OpenAPI 3.1 document of each role. `run.py --http` serves this very file, and its page makes forms from it.
import { type Contract, GENERATED_NOTE } from '@langshaw/contract';
import { groupBy, uniqueBy } from '@langshaw/core';
import type { ProjectFile } from '../project-files';
import { rolesIn, type Version } from '../version';
import {
  componentSchemas,
  type Form,
  ID,
  listOf,
  record,
  reference,
  requestSchema,
  type Schema,
  TEXT,
} from './schemas';

export const OPENAPI_FOLDER = 'openapi';

const PROBLEMS = {
  401: 'The token is missing or wrong.',
  403: 'The request is from a page of another origin.',
  404: 'There is no such enactment.',
  409: 'It is blocked, is not possible now, or was decided on with other values.',
  410: 'Some of those events are gone, because the store was pruned or replaced.',
  413: 'The body is over 1 MB.',
  422: 'A value, a key, a party or a parameter is wrong or missing.',
  503: 'The agent has stopped.',
};
const SECONDS = { type: 'integer', minimum: 0, maximum: 60 };
const PAIRS = listOf({ ...TEXT, pattern: '^[^=]+=' });
const NEXT = {
  ...ID,
  type: ['integer', 'null'],
  description: 'Pass it as `after` for the next page. Null on the last.',
};
const PAGING = [
  query('after', 'The `next` of the page before.', ID),
  query('limit', 'How many enactments or events a page has at most.', {
    type: 'integer',
    minimum: 1,
    maximum: 1000,
    default: 100,
  }),
];
const WHICH_ENACTMENT = [
  { name: 'key', in: 'path', required: true, schema: { ...TEXT, minLength: 1 } },
  query('with', 'Where several enactments have the key: a party of the one that is meant, as in Seller=north.', PAIRS),
  query('keys', 'In place of the key in the path: the value of each shared key, as in ID=17.', PAIRS),
];

/** `versions` are given oldest first. */
export function openApiFiles(versions: Version[]): ProjectFile[] {
  const contracts = versions.map(({ contract }) => contract).toReversed();
  return uniqueBy(versions.toReversed().flatMap(rolesIn), ({ name }) => name).map(({ name, module }) => ({
    path: `${OPENAPI_FOLDER}/${module}.json`,
    text: `${JSON.stringify(documentOf(contracts, name), undefined, 2)}\n`,
  }));
}

/** `contracts` are given newest first. */
function documentOf(contracts: Contract[], role: string): Schema {
  const forms = contracts.flatMap((contract) => contract.actions.map((action): Form => ({ contract, action })));
  const own = groupBy(
    forms.filter(({ action }) => action.role === role),
    ({ action }) => action.name,
  );
  const actionPaths = [...own].map(
    ([name, ofAction]) => [`/actions/${encodeURIComponent(name)}`, { post: actionOperation(name, ofAction) }] as const,
  );
  const problems = Object.entries(PROBLEMS).map(
    ([status, description]) =>
      [
        `Problem${status}`,
        { description, content: { 'application/problem+json': { schema: reference('Problem') } } },
      ] as const,
  );
  const [{ name, version, sharedKeys }] = contracts;
  return {
    'x-generated': GENERATED_NOTE,
    openapi: '3.1.0',
    info: { title: `${role} in ${name}`, version, 'x-role': role, 'x-shared-keys': sharedKeys },
    security: [{ token: [] }],
    paths: { ...Object.fromEntries(actionPaths), ...commonPaths() },
    components: {
      securitySchemes: { token: { type: 'http', scheme: 'bearer' } },
      responses: Object.fromEntries(problems),
      schemas: componentSchemas(contracts, role, own),
    },
  };
}

function actionOperation(name: string, forms: Form[]): Schema {
  const result = json(reference('Result'));
  return {
    operationId: `perform${name}`,
    summary: `Performs ${name}. It is safe to repeat.`,
    parameters: [query('wait', 'How many seconds to wait for a grant.', { ...SECONDS, default: 5 })],
    requestBody: { required: true, content: json(requestSchema(forms)) },
    responses: {
      200: { description: 'It is performed and stored, now or by an equal request before.', content: result },
      202: { description: 'It still waits for a grant. The same request tells the result later.', content: result },
      ...problemsWith(409, 413, 422),
    },
  };
}

function commonPaths(): Schema {
  const events = operation(
    'listEvents',
    'What has happened, oldest first.',
    record({ events: listOf(reference('Event')), next: NEXT }),
    [410, 422],
  );
  const eventStream = { 'text/event-stream': { schema: TEXT } };
  const lastEvent = { ...ID, description: 'This page is as of the event with this id.' };
  return {
    '/decisions': {
      get: {
        ...operation(
          'listDecisions',
          'What the role may do now, oldest first.',
          record({ decisions: listOf(reference('Decision')), next: NEXT, lastEvent }),
          [422],
        ),
        parameters: [
          ...PAGING,
          query('wait', 'How many seconds to wait while there is none.', { ...SECONDS, default: 0 }),
        ],
      },
    },
    '/enactments': {
      get: {
        ...operation(
          'listEnactments',
          'The open enactments, oldest first.',
          record({ enactments: listOf(reference('OpenEnactment')), next: NEXT }),
          [422],
        ),
        parameters: [
          ...PAGING,
          query('olderThan', 'Only those that were opened more than this many seconds ago.', ID),
          query('key', 'Only those with this key, in which * stands for any text.', TEXT),
          query('awaiting', 'Only those that wait for this role or party.', TEXT),
        ],
      },
    },
    '/enactments/{key}': {
      get: {
        ...operation('showEnactment', 'One enactment, whole.', reference('Enactment'), [404, 422]),
        parameters: WHICH_ENACTMENT,
      },
    },
    '/enactments/{key}/abandon': {
      post: {
        ...operation(
          'abandonEnactment',
          'Ends it at once, and tells the other parties.',
          reference('Enactment'),
          [404, 409, 413, 422],
        ),
        parameters: WHICH_ENACTMENT,
        requestBody: {
          required: true,
          content: json(record({ reason: { ...TEXT, pattern: '\\S', maxLength: 1000 } })),
        },
      },
    },
    '/events': {
      get: {
        ...events,
        parameters: [
          ...PAGING,
          query('skipPruned', 'Goes on with the events that are left, in place of status 410.', { type: 'boolean' }),
          { name: 'Last-Event-ID', in: 'header', description: 'For a stream, in place of `after`.', schema: ID },
        ],
        responses: {
          ...events.responses,
          200: { ...events.responses[200], content: { ...events.responses[200].content, ...eventStream } },
        },
      },
    },
    '/openapi.json': { get: operation('describe', 'This document.', { type: 'object' }, []) },
    '/health': {
      get: { ...operation('checkHealth', 'Whether the agent runs.', record({ status: TEXT }), []), security: [] },
    },
  };
}

interface Operation {
  operationId: string;
  summary: string;
  responses: { 200: { description: string; content: Schema } };
}

function operation(operationId: string, summary: string, answer: Schema, problems: number[]): Operation {
  return {
    operationId,
    summary,
    responses: { 200: { description: summary, content: json(answer) }, ...problemsWith(...problems) },
  };
}

function problemsWith(...statuses: number[]): Schema {
  return Object.fromEntries(
    [401, 403, 503, ...statuses].map((status) => [status, { $ref: `#/components/responses/Problem${status}` }]),
  );
}

function json(schema: Schema): Schema {
  return { 'application/json': { schema } };
}

function query(name: string, description: string, schema: Schema): Schema {
  return { name, in: 'query', description, schema };
}
