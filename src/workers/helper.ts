import { type MessagePort, parentPort } from 'node:worker_threads';
import { assist } from './assist.ts';

parentPort?.on('message', (port: MessagePort) => assist(port));
