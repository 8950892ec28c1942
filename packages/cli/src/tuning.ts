// The one setting of V8 that the command changes. It affects speed alone.
import { createRequire } from 'node:module';
import type * as V8 from 'node:v8';

/**
 * Over many files, Node 20 spends more time on inlining the parser's small functions than that saves. Later versions
 * have a cheaper optimiser, and may not know the flag.
 */
export function tuneForManyFiles(): void {
  if (!process.versions.node.startsWith('20.')) return;
  // An import would delay the start of every command.
  const v8 = createRequire(__filename)('node:v8') as typeof V8;
  v8.setFlagsFromString('--max-inlined-bytecode-size-cumulative=100');
}
