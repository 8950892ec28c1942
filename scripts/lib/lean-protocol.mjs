// Stands in for vscode-languageserver-protocol in the command line's bundle. Langium's core uses these five names
// alone, and loading the whole protocol for them would take a sixth of a cold start.
export {
  CancellationToken,
  CancellationTokenSource,
} from '../../node_modules/vscode-jsonrpc/lib/common/cancellation.js';
export { Emitter } from '../../node_modules/vscode-jsonrpc/lib/common/events.js';
export { ResponseError } from '../../node_modules/vscode-jsonrpc/lib/common/messages.js';
export const LSPErrorCodes = { ServerCancelled: -32802, RequestFailed: -32803 };
