// The entry of a worker thread.
import { parentPort } from 'node:worker_threads';
import { carryOut, type Order } from '@langshaw/core/tasks';

parentPort?.on('message', (order: Order) => carryOut(order, (reply) => parentPort?.postMessage(reply)));
