import { ByteWriter } from './byte-writer.ts';

// These give fields as separate buffers, for formats whose nested parts are joined once their lengths are known.

export const uint16s = (...values: number[]): Buffer => new ByteWriter('big', 0).u16(...values).written;

export const uint32s = (...values: number[]): Buffer => new ByteWriter('big', 0).u32(...values).written;

export const latin1 = (text: string): Buffer => Buffer.from(text, 'latin1');

/** A positive number in 16.16 fixed point, limited to that format's range. */
export const toFixedPoint = (value: number): number => Math.min(2 ** 31 - 1, Math.round(value * 65536));
