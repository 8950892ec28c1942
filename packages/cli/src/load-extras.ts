// Loads extras.js, which lies beside the command's own bundle.
import { createRequire } from 'node:module';
import type * as Extras from './extras';

export function extras(): typeof Extras {
  return createRequire(__filename)('./extras.js') as typeof Extras;
}
