// What the providers may know of the engine's background work. The server supplies it.
import {
  type Compiled,
  getOrCreate,
  type Refutations,
  Relations,
  type Reliance,
  type Verification,
} from '@langshaw/core';
import { modelOf, type Source } from '../model/source';

export interface EngineResults {
  /** Undefined until this very text is verified. */
  verificationOf: (source: Source) => Verification | undefined;
  /** Undefined until this very text is compiled. */
  compilationOf: (source: Source) => Compiled | undefined;
  /** Waits up to this long for the search about this very text. Resolves to undefined where it has not ended by then. */
  refutationsOf: (source: Source, patienceMs: number) => Promise<Refutations | undefined>;
  /** Waits in the same way. Resolves to 'pending' where the answer is still to come, and to undefined where none will. */
  relianceOn: (source: Source, action: string, patienceMs: number) => Promise<Reliance | 'pending' | undefined>;
}

export const NO_RESULTS: EngineResults = {
  verificationOf: () => undefined,
  compilationOf: () => undefined,
  refutationsOf: () => Promise.resolve(undefined),
  relianceOn: () => Promise.resolve(undefined),
};

const relationsByText = new WeakMap<object, Relations>();

/** Exact where the engine's answer comes in time, and otherwise all that the text allows. */
export async function relationsOf(source: Source, results: EngineResults, patienceMs: number): Promise<Relations> {
  const refutations = await results.refutationsOf(source, patienceMs);
  return getOrCreate(relationsByText, refutations ?? source.root, () => new Relations(modelOf(source), refutations));
}
