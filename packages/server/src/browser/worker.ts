// The entry of a verifier's web worker.
import { runTask, type TaskRequest } from '@langshaw/core';
import type { WorkerInitMessage } from './relay';

addEventListener(
  'message',
  ({ data: { port } }: MessageEvent<WorkerInitMessage>) => {
    port.onmessage = ({ data }: MessageEvent<TaskRequest>): void => runTask(data, (reply) => port.postMessage(reply));
  },
  { once: true },
);
