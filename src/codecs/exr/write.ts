import { deflateSync } from 'node:zlib';
import { bytesOf, hasAlpha, isGrey, type Raster } from '../../base/raster.ts';
import { ByteWriter } from '../../bytes/byte-writer.ts';
import { SAMPLE_TYPE, SIGNATURE } from './header.ts';
import { methodOf, ZIP } from './methods.ts';
import { toDifferences } from './zip.ts';

const VERSION = 2;

/** OpenEXR's own default. Higher levels take several times as long for a hundredth fewer bytes. */
const DEFLATE_LEVEL = 4;

const words = (...values: number[]) => bytesOf(Uint32Array.from(values));
const floats = (...values: number[]) => bytesOf(Float32Array.from(values));

/** Each channel's name and its place in a pixel, in the order of the alphabet as the format asks. */
const channelsOf = ({ channels }: Raster): [string, number][] =>
  [...((isGrey(channels) ? 'Y' : 'RGB') + (hasAlpha(channels) ? 'A' : ''))]
    .map((name, c): [string, number] => [name, c])
    .sort(([a], [b]) => (a < b ? -1 : 1));

function writeHeader(file: ByteWriter, raster: Raster): void {
  const list = new ByteWriter('little');
  for (const [name] of channelsOf(raster)) list.latin1(`${name}\0`).u32(SAMPLE_TYPE.float, 0, 1, 1);
  const window = words(0, 0, raster.width - 1, raster.height - 1);
  const attributes = [
    ['channels', 'chlist', list.u8(0).written],
    ['compression', 'compression', Uint8Array.of(ZIP)],
    ['dataWindow', 'box2i', window],
    ['displayWindow', 'box2i', window],
    ['lineOrder', 'lineOrder', Uint8Array.of(0)],
    ['pixelAspectRatio', 'float', floats(1)],
    ['screenWindowCenter', 'v2f', floats(0, 0)],
    ['screenWindowWidth', 'float', floats(1)],
  ] as const;
  file.latin1(SIGNATURE).u32(VERSION);
  for (const [name, type, value] of attributes)
    file.latin1(`${name}\0${type}\0`).u32(value.length).bytes(value);
  file.u8(0);
}

/** Colour is stored times its alpha. */
function storedRows(raster: Raster, top: number, bottom: number): Buffer {
  const { data, width, channels } = raster;
  const rows = new Float32Array((bottom - top) * width * channels);
  const order = channelsOf(raster);
  for (let y = top, to = 0; y < bottom; y++) {
    for (const [name, c] of order) {
      const isWeighted = hasAlpha(channels) && name !== 'A';
      for (let at = y * width * channels, left = width; left > 0; left--, at += channels)
        rows[to++] = isWeighted ? data[at + c] * data[at + channels - 1] : data[at + c];
    }
  }
  return bytesOf(rows);
}

/** Writes 32-bit floats, because half floats end at 65,504 and the sun in a lighting map can exceed that. */
export function writeExr(raster: Raster): Buffer {
  const file = new ByteWriter('little');
  writeHeader(file, raster);
  const { rows } = methodOf(ZIP);
  const table = file.length;
  file.zeros(8 * Math.ceil(raster.height / rows));
  for (let top = 0; top < raster.height; top += rows) {
    file.written.writeUIntLE(file.length, table + (8 * top) / rows, 6);
    const plain = storedRows(raster, top, Math.min(raster.height, top + rows));
    const deflated = deflateSync(toDifferences(plain), { level: DEFLATE_LEVEL });
    const data = deflated.length < plain.length ? deflated : plain;
    file.u32(top, data.length).bytes(data);
  }
  return file.written;
}
