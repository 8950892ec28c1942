// The entry of a verifier's web worker.
import { carryOut, type Order } from '@langshaw/core/tasks';
import type { Introduction } from './relay';

addEventListener('message', ({ data: { port } }: MessageEvent<Introduction>) => {
  port.onmessage = ({ data }: MessageEvent<Order>): void => carryOut(data, (reply) => port.postMessage(reply));
}, { once: true });
