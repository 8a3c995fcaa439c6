import { workerData } from 'node:worker_threads';
import { keepWatch } from './watch.ts';

keepWatch(workerData);
