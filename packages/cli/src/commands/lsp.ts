// langshaw lsp
import { createRequire } from 'node:module';

/** The server is a bundle of its own, so that the other commands start without it. */
export function lsp(): void {
  createRequire(__filename)('./server.js');
}
