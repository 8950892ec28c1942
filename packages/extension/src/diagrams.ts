// Lays diagrams out in a thread of its own. Graphviz is loaded for the first diagram, and not before.
import { type Failure, messageOf, type Overview } from '@langshaw/core';
import { type Layout, layOut } from '@langshaw/diagram';
import { type Disposable, Uri } from 'vscode';
import { readText } from './files';
import type { DotReply, DotRequest, DotThread, Host } from './host';

const MAX_SECONDS = 30;

export class Diagrams implements Disposable {
  private script?: Promise<string>;
  /** A thread that is waiting for its next graph. */
  private idle?: Thread;
  private readonly busy = new Set<Thread>();

  constructor(
    private readonly host: Host,
    private readonly extensionUri: Uri,
  ) {}

  /** Never rejects. Graphviz cannot pause, so a signal that aborts ends its thread. */
  async layOut(overview: Overview, signal?: AbortSignal): Promise<Layout | Failure> {
    try {
      return await layOut(overview, (dot) => this.runDot([dot], signal));
    } catch (error) {
      return { problem: `The diagram cannot be laid out: ${messageOf(error)}.` };
    }
  }

  dispose(): void {
    for (const thread of [this.idle, ...this.busy]) thread?.handle.terminate();
  }

  /** Rejects where Graphviz fails, or takes too long. */
  async runDot(request: DotRequest, signal?: AbortSignal): Promise<string> {
    const script = await (this.script ??= readText(Uri.joinPath(this.extensionUri, 'dist', 'graphviz.js')));
    const thread = this.idle ?? new Thread(this.host, script);
    this.idle = undefined;
    this.busy.add(thread);
    const reply = await thread.ask(request, signal);
    this.busy.delete(thread);
    if ('output' in reply && !this.idle) this.idle = thread;
    else thread.handle.terminate();
    if ('error' in reply) throw new Error(reply.error);
    return reply.output;
  }
}

class Thread {
  readonly handle: DotThread;
  private settle?: (reply: DotReply) => void;

  constructor(host: Host, script: string) {
    this.handle = host.startGraphviz(script, (reply) => this.settle?.(reply));
  }

  async ask(request: DotRequest, signal?: AbortSignal): Promise<DotReply> {
    const reply = new Promise<DotReply>((resolve) => (this.settle = resolve));
    const cancel = (): void => this.settle?.({ error: 'it was cancelled' });
    const timer = setTimeout(
      () => this.settle?.({ error: `it takes over ${MAX_SECONDS} seconds` }),
      1000 * MAX_SECONDS,
    );
    signal?.addEventListener('abort', cancel);
    if (signal?.aborted) cancel();
    else this.handle.post(request);
    try {
      return await reply;
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener('abort', cancel);
    }
  }
}
