import { bytesOf, maxSample, type Raster } from '../../base/raster.ts';
import { latin1 } from '../../bytes/big-endian.ts';
import { ByteWriter } from '../../bytes/byte-writer.ts';
import { packIndices } from '../../packing/pack-pixels.ts';
import { rowLength, rowOf } from '../../packing/pixel-formats.ts';
import type { EncodeSettings } from '../writer.ts';
import { MAGIC } from './header.ts';

/** The format asks that no line of a plain file be longer. */
const LONGEST_LINE = 70;

function plainSamples(raster: Raster): Buffer {
  const text = new ByteWriter('big', raster.data.length);
  const perLine = Math.floor(LONGEST_LINE / (String(raster.palette ? 1 : maxSample(raster.data)).length + 1));
  for (let y = 0; y < raster.height; y++) {
    const row = rowOf(raster, y);
    for (let at = 0; at < row.length; at += perLine)
      text.latin1(`${row.subarray(at, at + perLine).join(' ')}\n`);
  }
  return text.written;
}

const rawSamples = ({ data }: Raster): Buffer =>
  data instanceof Uint16Array ? Buffer.from(bytesOf(data)).swap16() : bytesOf(data);

function packedBits(raster: Raster): Uint8Array {
  const pitch = rowLength(raster.width, 1);
  const rows = new Uint8Array(pitch * raster.height);
  for (let y = 0; y < raster.height; y++) packIndices(rowOf(raster, y), 1, rows.subarray(y * pitch));
  return rows;
}

/** A PBM for a raster of two colours, and else a PGM or a PPM. */
export function writeAnymap(raster: Raster, { ascii }: EncodeSettings): Buffer {
  const { width, height, channels, data, palette } = raster;
  const magic = MAGIC[palette ? 'bitmap' : channels === 1 ? 'greymap' : 'pixmap'][ascii ? 0 : 1];
  const header = latin1(`P${magic}\n${width} ${height}\n${palette ? '' : `${maxSample(data)}\n`}`);
  const stored = palette ? { ...raster, data: data.map((index) => Number(palette[index][0] < 128)) } : raster;
  return Buffer.concat([header, (ascii ? plainSamples : palette ? packedBits : rawSamples)(stored)]);
}

const TUPLE_TYPES = ['GRAYSCALE', 'GRAYSCALE_ALPHA', 'RGB', 'RGB_ALPHA'];

export function writePam(raster: Raster): Buffer {
  const { width, height, channels, data, palette } = raster;
  const fields = {
    WIDTH: width,
    HEIGHT: height,
    DEPTH: channels,
    MAXVAL: palette ? 1 : maxSample(data),
    TUPLTYPE: palette ? 'BLACKANDWHITE' : TUPLE_TYPES[channels - 1],
  };
  const lines = Object.entries(fields).map((field) => `${field.join(' ')}\n`);
  const stored = palette
    ? { ...raster, data: data.map((index) => Number(palette[index][0] >= 128)) }
    : raster;
  return Buffer.concat([latin1(`P${MAGIC.arbitrary[0]}\n${lines.join('')}ENDHDR\n`), rawSamples(stored)]);
}
