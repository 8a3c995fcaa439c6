import type { Writable } from 'node:stream';
import { Deserializer, Serializer } from 'node:v8';

/*
 * A message between processes is
 *   the number of parts | each part's length | the parts
 * with each number a little-endian double. The first part is the message as V8 serialises it, and the others are the
 * byte arrays in it. Those go straight from their own memory into the socket, where Node's channel would copy an
 * image three times over.
 */

export const CHANNEL_DESCRIPTOR = 3;

/** Node documents these hooks, and its types leave them out. */
interface Hooks {
  _setTreatArrayBufferViewsAsHostObjects(flag: boolean): void;
  _writeHostObject(view: Uint8Array): void;
  _readHostObject(): Uint8Array;
}

/** `onSent` is called once the message's byte arrays are no longer needed. It may hold no other typed array. */
export function writeMessage(socket: Writable, message: object, onSent?: () => void): void {
  const arrays: Uint8Array[] = [];
  const serializer = new Serializer() as Serializer & Hooks;
  serializer._setTreatArrayBufferViewsAsHostObjects(true);
  serializer._writeHostObject = (view) => serializer.writeUint32(arrays.push(view));
  serializer.writeHeader();
  serializer.writeValue(message);
  const parts = [serializer.releaseBuffer(), ...arrays];
  const lengths = Float64Array.of(parts.length, ...parts.map(({ length }) => length));
  socket.cork();
  socket.write(new Uint8Array(lengths.buffer));
  for (const [i, part] of parts.entries()) socket.write(part, i === arrays.length ? onSent : undefined);
  socket.uncork();
}

type Receiver<Message> = (message: Message) => void;

/** Yields each array that has to be filled next. Every byte array has memory of its own. */
function* parse<Message>(deliver: Receiver<Message>): Generator<Uint8Array, never> {
  for (const count = new Float64Array(1); ; ) {
    yield new Uint8Array(count.buffer);
    const lengths = new Float64Array(count[0]);
    yield new Uint8Array(lengths.buffer);
    const parts = Array.from(lengths, (length) => Buffer.allocUnsafeSlow(length));
    yield* parts.filter(({ length }) => length > 0);
    const deserializer = new Deserializer(parts[0]) as Deserializer & Hooks;
    deserializer._readHostObject = () => parts[deserializer.readUint32()];
    deserializer.readHeader();
    deliver(deserializer.readValue());
    parts.length = 0;
  }
}

/** Puts messages together, from bytes that are either given to `push`, or read into `space` and then `advance`d. */
export class MessageReader<Message> {
  readonly #parser: Generator<Uint8Array, never>;
  space: Uint8Array;

  constructor(deliver: Receiver<Message>) {
    this.#parser = parse(deliver);
    this.space = this.#parser.next().value;
  }

  advance(length: number): void {
    this.space = length < this.space.length ? this.space.subarray(length) : this.#parser.next().value;
  }

  push(chunk: Buffer): void {
    for (let at = 0; at < chunk.length; ) {
      const length = chunk.copy(this.space, 0, at);
      at += length;
      this.advance(length);
    }
  }
}
