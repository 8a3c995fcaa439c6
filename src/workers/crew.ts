import type { MessagePort } from 'node:worker_threads';
import { bytesOf, type Raster, samplesOf, sampleTypeOf } from '../base/raster.ts';
import { codecNamed } from '../codecs/registry.ts';
import { write } from '../codecs/writer.ts';
import type { Crew, WriteTask } from '../pipeline/host.ts';

/** A picture that is sent to every helper. Whoever first sets `taken` encodes it. */
export interface OfferedWrite extends WriteTask {
  readonly number: number;
  readonly taken: Int32Array;
}

const take = ({ taken }: Pick<OfferedWrite, 'taken'>): boolean => Atomics.exchange(taken, 0, 1) === 0;

function inSharedMemory(raster: Raster): Raster {
  const bytes = new Uint8Array(new SharedArrayBuffer(raster.data.byteLength));
  bytes.set(bytesOf(raster.data));
  return { ...raster, data: samplesOf(bytes, sampleTypeOf(raster.data)) };
}

function sharedInput(input: WriteTask['input']): WriteTask['input'] {
  return input.kind === 'planes'
    ? { ...input, planes: input.planes.map(inSharedMemory) }
    : { ...input, raster: inSharedMemory(input.raster) };
}

/** A helper's side. */
export async function writeIfFree(task: OfferedWrite, port: MessagePort): Promise<void> {
  const writer = codecNamed(task.format)?.writer;
  if (!writer || !take(task)) return;
  // A view would be sent with all the memory that it lies in.
  const file = new Uint8Array(await write(writer, task.input, task.settings));
  port.postMessage({ number: task.number, file }, [file.buffer]);
}

/** The owner's side. Once a helper has gone, no file is waited for, and the owner writes them all. */
export function crewAt(ports: readonly MessagePort[]): Crew {
  const receivers: ((file?: Uint8Array) => void)[] = [];
  let isBroken = false;
  for (const port of ports) {
    port.on('message', ({ number, file }) => receivers[number](file));
    port.once('close', () => {
      isBroken = true;
      for (const receive of receivers) receive();
    });
  }
  return {
    offer(task) {
      const taken = new Int32Array(new SharedArrayBuffer(4));
      const offered: OfferedWrite = {
        ...task,
        input: sharedInput(task.input),
        number: receivers.length,
        taken,
      };
      const file = new Promise<Uint8Array | undefined>((resolve) => receivers.push(resolve));
      for (const port of ports) port.postMessage(offered);
      return { file, withdraw: () => take({ taken }) || isBroken };
    },
    close() {
      for (const port of ports) port.removeAllListeners().close();
    },
  };
}
