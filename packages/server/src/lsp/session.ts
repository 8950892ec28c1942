// What LSP asks of a server on each message, whichever provider handles it: requests only between `initialize` and
// `shutdown`, and only the forms that the client has declared. Neither Langium nor the LSP library sees to these.
import {
  type ClientCapabilities,
  type DidOpenTextDocumentParams,
  ErrorCodes,
  type InitializeParams,
  Message,
  type MessageStrategy,
  type MessageWriter,
  type RequestMessage,
  type ResponseMessage,
} from 'vscode-languageserver';
import { plainerNotification, plainerResult } from './capabilities';
import { UriSpellings } from './uri-spellings';

/** Give the connection `writer` as its output, and the session as its message strategy. */
export class Session implements MessageStrategy {
  readonly writer: MessageWriter;
  private phase: 'new' | 'running' | 'shut down' = 'new';
  private capabilities: ClientCapabilities = {};
  private readonly spellings = new UriSpellings();
  private readonly unanswered = new Map<ResponseMessage['id'], RequestMessage>();

  constructor(private readonly output: MessageWriter) {
    this.writer = {
      onError: output.onError,
      onClose: output.onClose,
      write: (message) => output.write(this.spellings.restoreIn(this.plainer(message))),
      end: () => output.end(),
      dispose: () => output.dispose(),
    };
  }

  get isShutDown(): boolean {
    return this.phase === 'shut down';
  }

  handleMessage(message: Message, next: (message: Message) => void | Promise<void>): void | Promise<void> {
    if (Message.isNotification(message) && this.phase !== 'running' && message.method !== 'exit') return;
    if (Message.isNotification(message) && message.method === 'textDocument/didOpen')
      this.spellings.didOpen((message.params as DidOpenTextDocumentParams).textDocument.uri);
    if (!Message.isRequest(message)) return next(message);
    const error = this.refusalOf(message);
    if (error) {
      const response: ResponseMessage = { jsonrpc: '2.0', id: message.id, error };
      return this.output.write(response);
    }
    if (message.method === 'initialize') {
      this.phase = 'running';
      this.capabilities = (message.params as Partial<InitializeParams> | undefined)?.capabilities ?? {};
    }
    if (message.method === 'shutdown') this.phase = 'shut down';
    this.unanswered.set(message.id, message);
    return next(message);
  }

  private refusalOf({ method }: RequestMessage): ResponseMessage['error'] {
    if (this.phase === 'shut down') return { code: ErrorCodes.InvalidRequest, message: 'The server is shut down.' };
    if (this.phase === 'new' && method !== 'initialize')
      return { code: ErrorCodes.ServerNotInitialized, message: 'Send "initialize" first.' };
    if (this.phase === 'running' && method === 'initialize')
      return { code: ErrorCodes.InvalidRequest, message: 'The server is initialized already.' };
    return undefined;
  }

  private plainer(message: Message): Message {
    if (Message.isNotification(message)) return plainerNotification(message, this.capabilities);
    if (!Message.isResponse(message)) return message;
    const request = this.unanswered.get(message.id);
    this.unanswered.delete(message.id);
    if (!request || !message.result) return message;
    return { ...message, result: plainerResult(request, message.result, this.capabilities) } as ResponseMessage;
  }
}
