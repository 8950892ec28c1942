// The JSON Schemas in a role's OpenAPI document. Where the project keeps versions, each allows what any of them does.
import type { Contract, ContractAction, WireSchema } from '@langshaw/contract';
import { groupBy, unique, uniqueBy } from '@langshaw/core';

export type Schema = Record<string, unknown>;

/** One version of an action. */
export interface Form {
  contract: Contract;
  action: ContractAction;
}

export const TEXT = { type: 'string' };
export const ID = { type: 'integer', minimum: 0, maximum: Number.MAX_SAFE_INTEGER };
const TIME = { type: 'string', format: 'date-time' };
const ANY_VALUE = { description: 'Any JSON but null.', type: ['string', 'number', 'boolean', 'array', 'object'] };

export function reference(name: string): Schema {
  return { $ref: `#/components/schemas/${name}` };
}

/** An object with just these fields. Those in `optional` may be left out. */
export function record(required: Schema, optional: Schema = {}): Schema {
  const names = Object.keys(required);
  return {
    type: 'object',
    properties: { ...required, ...optional },
    ...(names.length > 0 && { required: names }),
    additionalProperties: false,
  };
}

export function listOf(items: Schema): Schema {
  return { type: 'array', items };
}

/** The body of a POST. `x-versions` and `x-starts` are for the page: where it applies, and the keys that it can start. */
export function requestSchema(forms: Form[]): Schema {
  const variants = forms.map(({ contract, action }) => {
    const needed = action.binds.filter((name) => !action.mayLeave.includes(name));
    const values = record(
      typed([contract], needed),
      typed(
        [contract],
        action.binds.filter((name) => !needed.includes(name)),
      ),
    );
    const others = {
      parties: reference('Parties'),
      version: { ...TEXT, description: 'For a new enactment: a kept version.' },
    };
    const keys = keysOf(action);
    const starts = action.keys.filter((key) => firstStepsOf(contract, action).some(({ out }) => out.includes(key)));
    const body = needed.length > 0 ? record({ keys, values }, others) : record({ keys }, { values, ...others });
    return { version: contract.version, schema: { ...body, 'x-starts': starts } };
  });
  const alike = [...groupBy(variants, ({ schema }) => JSON.stringify(schema)).values()];
  return anyOf(alike.map((own) => ({ ...own[0].schema, 'x-versions': own.map(({ version }) => version) })));
}

/** `formsByAction` has the role's own actions. */
export function componentSchemas(
  contracts: Contract[],
  role: string,
  formsByAction: Map<string, Form[]>,
): Record<string, Schema> {
  const gotten = unique(contracts.flatMap((contract) => attributesFor(contract, role)));
  const [keys, parties, values] = ['Keys', 'Parties', 'Values'].map(reference);
  const roles = unique(contracts.flatMap((contract) => contract.roles.map(({ name }) => name)));
  const decisions = [...formsByAction].map(([name, forms]) => {
    const certain = gotten.filter((attribute) => forms.every((form) => isKnownBefore(form, attribute)));
    return record({
      action: { ...TEXT, const: name },
      keys: anyOf(forms.map(({ action }) => keysOf(action))),
      parties,
      version: TEXT,
      values: record(
        typed(contracts, certain),
        typed(
          contracts,
          gotten.filter((one) => !certain.includes(one)),
        ),
      ),
      since: TIME,
      isOptional: { type: 'boolean' },
    });
  });
  const event = {
    role: TEXT,
    event: oneOf('performs hears ends refused timer violation abandoned'),
    action: { type: ['string', 'null'] },
    keys,
    values,
  };
  const details = {
    blocker: TEXT,
    timer: TEXT,
    peer: TEXT,
    reason: TEXT,
    message: {},
    version: TEXT,
    parties,
    time: TIME,
  };
  const waits = listOf(
    record({ kind: oneOf('decision grant action timer version'), name: TEXT, role: TEXT, keys, since: TIME }),
  );
  return {
    Keys: { type: 'object', additionalProperties: TEXT },
    Parties: record({}, Object.fromEntries(roles.map((name) => [name, TEXT]))),
    Values: record({}, typed(contracts, gotten)),
    Decision: decisions.length > 0 ? anyOf(decisions) : { not: {} },
    Result: record({ action: TEXT, keys, parties, version: TEXT, values, status: oneOf('performed waiting') }),
    Event: record({ id: ID, ...event }, details),
    OpenEnactment: record({ keys, parties, version: TEXT, opened: TIME, waits }),
    Enactment: record({
      keys,
      parties,
      version: TEXT,
      status: oneOf('open ended abandoned'),
      condition: oneOf('open dormant settled'),
      is_suspended: { type: 'boolean' },
      events: listOf(record(event, details)),
      waits,
      undelivered: { type: 'object', additionalProperties: ID },
    }),
    Problem: record({ title: TEXT, status: { type: 'integer' }, detail: TEXT }, { blockedBy: TEXT }),
  };
}

function oneOf(words: string): Schema {
  return { ...TEXT, enum: words.split(' ') };
}

function anyOf(schemas: Schema[]): Schema {
  const distinct = uniqueBy(schemas, (schema) => JSON.stringify(schema));
  return distinct.length === 1 ? distinct[0] : { anyOf: distinct };
}

function keysOf({ keys }: ContractAction): Schema {
  return record(Object.fromEntries(keys.map((key) => [key, TEXT])));
}

/** Each attribute with its type. */
function typed(contracts: Contract[], attributes: string[]): Schema {
  const typeOf = (name: string): Schema => {
    const having = contracts.filter(({ attributeKeys }) => Object.hasOwn(attributeKeys, name));
    return anyOf(having.map(({ types = {} }) => (Object.hasOwn(types, name) ? { ...types[name] } : ANY_VALUE)));
  };
  return Object.fromEntries(attributes.map((name) => [name, typeOf(name)]));
}

function attributesFor({ schemas, attributeKeys }: Contract, role: string): string[] {
  const carried = schemas
    .filter(({ from, to }) => from === role || to === role)
    .flatMap((one) => [...one.in, ...one.out]);
  return carried.filter((name) => Object.hasOwn(attributeKeys, name));
}

/** Whether the role has one value of the attribute wherever the action is open. */
function isKnownBefore({ contract, action }: Form, attribute: string): boolean {
  const hasItsKeys = (): boolean => contract.attributeKeys[attribute].every((key) => action.keys.includes(key));
  return firstStepsOf(contract, action).every((schema) => schema.in.includes(attribute)) && hasItsKeys();
}

function firstStepsOf(contract: Contract, action: ContractAction): WireSchema[] {
  return schemasOf(contract, action, action.ask === null ? 'action' : 'ask');
}

function schemasOf({ schemas }: Contract, { name }: ContractAction, kind: WireSchema['kind']): WireSchema[] {
  return schemas.filter((schema) => schema.action === name && schema.kind === kind);
}
