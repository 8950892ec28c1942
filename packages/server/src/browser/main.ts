// The entry of the server's web worker.
import { EmptyFileSystem } from 'langium';
import { BrowserMessageReader, BrowserMessageWriter, createConnection } from 'vscode-languageserver/browser';
import { Session } from '../lsp/session';
import { startServer } from '../server';
import { type WorkerReply } from '../work/tasks';
import type { WorkerEvents, WorkerHandle } from '../work/worker-pool';
import type { WorkerExit, WorkerCommand, InitMessage } from './relay';

const workers = new Map<number, WorkerEvents>();
let count = 0;

addEventListener('message', ({ data }: MessageEvent<InitMessage | WorkerExit>) => {
  if ('exited' in data) workers.get(data.exited)?.exited('crash', data.detail);
  else start(data.lsp);
});

function start(port: MessagePort): void {
  const session = new Session(new BrowserMessageWriter(port));
  const connection = createConnection(new BrowserMessageReader(port), session.writer, { messageStrategy: session });
  startServer({ ...EmptyFileSystem, connection, spawn });
}

function spawn(events: WorkerEvents): WorkerHandle {
  const id = count++;
  const { port1, port2 } = new MessageChannel();
  port1.onmessage = ({ data }: MessageEvent<WorkerReply>): void => events.reply(data);
  workers.set(id, events);
  postMessage({ spawn: id, port: port2 } satisfies WorkerCommand, { transfer: [port2] });
  return {
    post: (request) => port1.postMessage(request),
    terminate(): void {
      workers.delete(id);
      port1.close();
      postMessage({ terminate: id } satisfies WorkerCommand);
    },
  };
}
