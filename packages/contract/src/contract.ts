// The types of protocol.json: all that an agent in any language must know of one version of a protocol.
// `npm run schema` writes docs/protocol.schema.json from these types and their comments.
import { GENERATED_MARK, type Condition, type Count, type Endings, type Gathering } from '@langshaw/core';

export const CONTRACT_FORMAT = 2;
export const GENERATED_NOTE = `${GENERATED_MARK}. Edit the source, not this file.`;

/** All names are those of the source. */
export interface Contract {
  generated: string;
  format: typeof CONTRACT_FORMAT;
  name: string;
  /** The fingerprint of the messages: twelve hexadecimal digits. */
  version: string;
  /** The keys that all actions have. With its parties, they identify an enactment. */
  sharedKeys: string[];
  /** The other keys for each binding of which `what` must be met. */
  goalKeys: string[];
  /** Each clause, under its text. */
  what: Record<string, Condition>;
  nono: string[][];
  /** For each attribute, the keys that all its binders have. */
  attributeKeys: Record<string, string[]>;
  /** For each attribute that has a type. Left out where none has. */
  types?: Record<string, TypeSchema>;
  /** Each with the actions that it is told of. */
  roles: { name: string; hears: string[] }[];
  actions: ContractAction[];
  /** Each parameter's name on the wire. */
  spellings: Record<string, string>;
  schemas: WireSchema[];
  /** What an agent needs to tell whether an enactment can go on. Earlier releases left it out. */
  endings?: Endings[];
  /** For an audit. Null for a version that was kept from a project of format 1. */
  source: string | null;
}

/** The part of JSON Schema 2020-12 that our types need. A `format` must be checked too. */
export interface TypeSchema {
  /** An attribute's own schema has its type as the source writes it, with choices and fields sorted. */
  title?: string;
  type: 'string' | 'boolean' | 'integer' | 'number' | 'array' | 'object';
  format?: 'decimal' | 'date' | 'date-time';
  pattern?: string;
  enum?: string[];
  minimum?: number;
  maximum?: number;
  items?: TypeSchema;
  properties?: Record<string, TypeSchema>;
  required?: string[];
  additionalProperties?: false;
  /** An attribute's own schema has one. */
  examples?: unknown[];
}

export interface ContractAction {
  name: string;
  role: string;
  keys: string[];
  /** What it waits for in the source. */
  needs: Condition[];
  /** Its `each` items, which it needs too. Left out where it has none. */
  each?: Gathering[];
  /** It happens for one binding of this key at most. */
  one?: string;
  /** All that it binds or repeats. */
  attributes: string[];
  /** The attributes that its role may bind. */
  binds: string[];
  /** Those of `binds` that its role may leave to another role. */
  mayLeave: string[];
  isOptional: boolean;
  /** The role that grants it, where it needs a handshake. */
  decider: string | null;
  /** The parameter of that handshake's request. */
  ask: string | null;
  /** The parameter of that handshake's grant. */
  grant: string | null;
  /** The parameters that its role binds just before it. */
  latches: string[];
  /** Each parameter that shows the action to be blocked, with the action that blocks it. */
  blockers: Record<string, string>;
}

/** A BSPL message schema. Roles and parameters have the names of the source. */
export interface WireSchema {
  /** As a message's `schema` field has it, such as "Shop/Order2". */
  name: string;
  kind: MessageKind;
  /** The action that it is for. A marker has none. */
  action: string | null;
  from: string;
  to: string;
  /** Outer ones first. */
  keys: string[];
  in: string[];
  out: string[];
  nil: string[];
  /** It is sent only once its sender knows that each of these is met. */
  each?: Gathering[];
  /** Of all the schemas with the same `kind` and `action`, one is sent for one binding of this key at most. */
  one?: string;
  /** Set where its one `out` parameter is a count. */
  counts?: Count;
}

/**
 * An `action` performs one. An `ask` and a `grant` are its handshake, and a `latch` comes just before it. A `secret` follows
 * it with a value that its receiver must not see. A `copy` tells a further role of it. A `marker` only passes knowledge on.
 */
export type MessageKind = 'action' | 'ask' | 'grant' | 'latch' | 'secret' | 'copy' | 'marker';
