// langshaw lsp
import { createRequire } from 'node:module';

/** The server is a bundle of its own, so that the other commands start without it. It reads its transport from the arguments. */
export function lsp(): void {
  if (!process.argv.includes('--stdio')) process.argv.push('--stdio');
  createRequire(__filename)('./server.js');
}
