// The entry of a verifier's web worker.
import { type WorkerRequest, runTask } from '../work/tasks';
import type { WorkerInitMessage } from './relay';

addEventListener(
  'message',
  ({ data: { port } }: MessageEvent<WorkerInitMessage>) => {
    port.onmessage = ({ data }: MessageEvent<WorkerRequest>): void => runTask(data, (reply) => port.postMessage(reply));
  },
  { once: true },
);
