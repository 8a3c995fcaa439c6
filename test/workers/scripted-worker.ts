import { existsSync, writeFileSync } from 'node:fs';
import { Socket } from 'node:net';
import { CHANNEL_DESCRIPTOR, MessageReader, writeMessage } from '../../src/workers/channel.ts';

// A stand-in worker whose jobs do as the request says, so that the tests set every order of events.

const channel = new Socket({ fd: CHANNEL_DESCRIPTOR });
const send = (message) => writeMessage(channel, message);
let request;

function proceed() {
  if (request.gate) {
    writeFileSync(`${request.gate}.started`, '');
    while (!existsSync(request.gate)) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5);
  }
  if (request.crash) process.kill(process.pid, request.crash);
  const { echo, leftovers } = request;
  send({ type: 'done', result: { pid: process.pid, echo }, settling: !!leftovers });
  if (leftovers) send({ type: 'settled', leftovers });
}

const reader = new MessageReader((message) => {
  if (message.type === 'run') {
    request = message.request;
    send({ type: 'reserve', bytes: request.bytes ?? 0, seconds: request.seconds });
  } else if (message.refusal) send({ type: 'failed', failure: message.refusal });
  else proceed();
});
channel.on('data', (chunk) => reader.push(chunk));
send({ type: 'ready', libraries: [] });
