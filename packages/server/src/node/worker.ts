// The entry of a worker thread.
import { parentPort } from 'node:worker_threads';
import { runTask, type TaskRequest } from '@langshaw/core';

parentPort?.on('message', (request: TaskRequest) => runTask(request, (reply) => parentPort?.postMessage(reply)));
