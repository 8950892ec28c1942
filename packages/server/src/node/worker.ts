// The entry of a worker thread.
import { parentPort } from 'node:worker_threads';
import { type WorkerRequest, runTask } from '../work/tasks';

parentPort?.on('message', (request: WorkerRequest) => runTask(request, (reply) => parentPort?.postMessage(reply)));
