// The entry of a verifier's web worker.
import { runTask, type TaskRequest } from '@langshaw/core';
import type { Introduction } from './relay';

addEventListener(
  'message',
  ({ data: { port } }: MessageEvent<Introduction>) => {
    port.onmessage = ({ data }: MessageEvent<TaskRequest>): void => runTask(data, (reply) => port.postMessage(reply));
  },
  { once: true },
);
