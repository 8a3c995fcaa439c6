import { ByteWriter } from './byte-writer.ts';

// Fields as values of their own, for formats whose nested parts are joined after their lengths are known.

export const uint16s = (...values: number[]): Buffer => new ByteWriter('big', 0).u16(...values).written;

export const uint32s = (...values: number[]): Buffer => new ByteWriter('big', 0).u32(...values).written;

export const latin1 = (text: string): Buffer => Buffer.from(text, 'latin1');

/** A positive number with 16 bits on each side of the point, as far as those reach. */
export const toFixedPoint = (value: number): number => Math.min(2 ** 31 - 1, Math.round(value * 65536));
