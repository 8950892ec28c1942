// The requests to the agent, and what its OpenAPI document says of the role.
/** @import { Schema } from './forms.js' */

/**
 * @typedef {Record<string, string>} Names
 * @typedef {{ keys: Names, parties: Names, version: string }} Place
 * @typedef {Place & { action: string, values: object, isOptional: boolean }} Decision
 * @typedef {{ kind: string, name: string, role: string, keys: Names }} Wait
 * @typedef {{ role: string, event: string, action: string | null, keys: Names, values: object, time?: string,
 *   blocker?: string, timer?: string, peer?: string, reason?: string }} AgentEvent
 * @typedef {Schema & { 'x-versions': string[], 'x-starts': string[], properties: Record<string, Schema> }} ActionBody
 */

/** `learnProtocol` fills it in. */
export const api = {
  title: '',
  role: '',
  version: '',
  /** @type {string[]} */
  sharedKeys: [],
  /** @type {string[]} */
  roles: [],
  /** @type {Map<string, ActionBody[]>} For each action, the body of its request in each version. */
  bodies: new Map(),
};

/** @type {(path: string, options?: RequestInit & { headers?: Names }) => Promise<Response>} Throws the agent's objection. */
export async function ask(path, options = {}) {
  const headers = { ...options.headers, Authorization: `Bearer ${localStorage.getItem('token')}` };
  const response = await fetch(path, { ...options, headers }).catch(() => undefined);
  if (!response) throw new Error('The agent cannot be reached. It is safe to try again.');
  if (!response.ok) throw new Error((await response.json()).detail, { cause: response.status });
  return response;
}

export const read = async (/** @type {string} */ path) => (await ask(path)).json();

export async function learnProtocol() {
  const { info, paths, components } = await read('openapi.json');
  const bodies = Object.entries(paths).flatMap(([path, { post }]) => {
    const schema = path.startsWith('/actions/') && post.requestBody.content['application/json'].schema;
    return schema ? [/** @type {const} */ ([decodeURIComponent(path.split('/')[2]), schema.anyOf ?? [schema]])] : [];
  });
  const roles = Object.keys(components.schemas.Parties.properties);
  Object.assign(api, {
    title: info.title,
    role: info['x-role'],
    version: info.version,
    sharedKeys: info['x-shared-keys'],
    roles,
    bodies: new Map(bodies),
  });
}
