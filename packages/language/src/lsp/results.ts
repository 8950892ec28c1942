// What the providers may know of the engine's background work. The server supplies it.
import type { Compiled, Verification } from '@langshaw/core';
import type { Source } from '../model/source';

export interface EngineResults {
  /** Undefined until this very text is verified. */
  verificationOf: (source: Source) => Verification | undefined;
  /** Undefined until this very text is compiled. */
  compilationOf: (source: Source) => Compiled | undefined;
}

export const NO_RESULTS: EngineResults = { verificationOf: () => undefined, compilationOf: () => undefined };
