// In a browser the server is a worker of the extension host, and may start no workers of its own. So the
// host starts them, and each talks to the server through a port. These are the messages that arrange it.

/** The host's first message to the server. */
export interface InitMessage {
  lsp: MessagePort;
}

export type WorkerCommand = { spawn: number; port: MessagePort } | { terminate: number };

export interface WorkerExit {
  exited: number;
  detail: string;
}

/** The host's first message to a verifier. */
export interface WorkerInitMessage {
  port: MessagePort;
}
