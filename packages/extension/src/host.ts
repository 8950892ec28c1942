// What differs between an extension host in Node and one in a browser.
import type { RunDot } from '@langshaw/diagram';
import type { Checkout, gitFolderOf } from '@langshaw/review';
import type { BaseLanguageClient, LanguageClientOptions } from 'vscode-languageclient';

export interface Host {
  createClient: (options: LanguageClientOptions) => BaseLanguageClient;
  /** Starts a thread that runs the script, and then answers each message with the result of `graphviz.runDot`. */
  startGraphviz: (script: string, onReply: (reply: DotReply) => void) => DotThread;
  /** The user's home folder, where there is one. */
  home?: string;
  /** Runs git. A host that cannot run programs lacks it. */
  git?: { checkout: typeof Checkout.of; gitFolderOf: typeof gitFolderOf; exists: (program: string) => boolean };
}

export type DotRequest = Parameters<RunDot>;

export type DotReply = { output: string } | { error: string };

export interface DotThread {
  post: (request: DotRequest) => void;
  terminate: () => void;
}

/** The source of a function from a `DotRequest` to a promise of a `DotReply`, for the script of such a thread. */
export const ANSWER =
  '(request) => graphviz.runDot(...request).then((output) => ({ output }), (error) => ({ error: String(error) }))';
