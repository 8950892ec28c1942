import type { Condition } from '../condition';

// BSPL as plain data.

export interface Bspl {
  keys: string[];
  /** What a complete enactment has bound. */
  publics: string[];
  schemas: Schema[];
}

export type Adornment = 'in' | 'out' | 'nil';

export interface Parameter {
  name: string;
  adornment: Adornment;
}

/** A message before it has a receiver. Morphs of one message share its name. */
export interface Draft {
  name: string;
  from: string;
  parameters: Parameter[];
  /** The action, or the index of the `what` clause, that it is there for. */
  origin: string | number;
  /** It only notes what its sender knows, so it makes no difference when it is sent, or in which morph. */
  isMarker?: boolean;
  /** It binds a secret attribute of this action, which the action's own message could not carry. */
  bindsFor?: string;
  /** It begins an optional action, as that action's own message or as its ask. Nobody has to send it. */
  isOptional?: true;
  /** A rule on top of BSPL: it is sent only once its sender knows that each of these is met. */
  each?: Gathering[];
  /** A rule on top of BSPL: it is sent for one binding of this key at most. */
  one?: string;
  /** Set where the parameter that it binds is a count, and not just `true`. */
  counts?: Count;
}

/** The condition is known for as many bindings of the key as the parameter `count` says. */
export interface Gathering {
  key: string;
  condition: Condition;
  count: string;
}

/** The number of bindings of the key for which the sender has bound one of the parameters `startedBy`. */
export interface Count {
  key: string;
  startedBy: string[];
}

/**
 * Why a role hears of a message: it waits for it, is answered by it, is blocked by it, learns the ending from it, or
 * must get a value of it because of a `sees` requirement.
 */
export type Interest = 'waits' | 'answered' | 'blocked' | 'ending' | 'required';

export interface Schema extends Draft {
  to: string;
  interest?: Interest;
  /** Roles with as good a claim to be the receiver. The order of the text has decided against them. */
  tiedWith?: string[];
  /** The message whose news it passes on. */
  copyOf?: string;
}

/** The source cannot be compiled. The message says why, and `action` where. */
export class CompileError extends Error {
  constructor(
    message: string,
    readonly action?: string,
  ) {
    super(message);
  }
}

export function adorn(adornment: Adornment, names: readonly string[]): Parameter[] {
  return names.map((name) => ({ name, adornment }));
}

export function namesWith({ parameters }: Draft, ...adornments: Adornment[]): string[] {
  return parameters.filter(({ adornment }) => adornments.includes(adornment)).map(({ name }) => name);
}

export function carries({ parameters }: Draft, name: string): boolean {
  return parameters.some((parameter) => parameter.name === name && parameter.adornment !== 'nil');
}

/** Whether the copy can be sent as soon as the original has been, with nothing more to wait for. */
export function followsAtOnce(copy: Schema, original: Schema): boolean {
  if (copy.copyOf === undefined || copy.from !== original.from) return false;
  return namesWith(copy, 'nil').length === 0 && namesWith(copy, 'in').every((name) => carries(original, name));
}

/** Equal for two drafts only if they differ in no more than the order of their parameters. */
export function signature({ name, parameters }: Draft): string {
  return `${name} ${parameters
    .map((parameter) => `${parameter.adornment} ${parameter.name}`)
    .sort()
    .join()}`;
}
