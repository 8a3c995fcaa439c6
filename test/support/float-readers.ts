import { inflateSync } from 'node:zlib';
import sharp from 'sharp';

// Readers that share nothing with the source. Each gives RGB floats, top row first, and takes only the layout of its
// format that the tests write.

const floatsIn = (bytes) => new Float32Array(new Uint8Array(bytes).buffer);

/** A negative scale means little-endian, and the bottom row comes first. */
function readPfm(file) {
  const [head, width, height] = /^PF\s(\d+) (\d+)\s-[\d.]+\s/.exec(file.toString('latin1'));
  const [data, row] = [floatsIn(file.subarray(head.length)), 3 * width];
  return data.map((_, i) => data[(height - 1 - Math.floor(i / row)) * row + (i % row)]);
}

/** Each row starts with four bytes, then has a plane of runs for each of three mantissas and for their exponent. */
function readRadiance(file) {
  const size = /\n\n-Y (\d+) \+X (\d+)\n/.exec(file.toString('latin1'));
  const [height, width] = [Number(size[1]), Number(size[2])];
  const floats = [];
  for (let y = 0, at = size.index + size[0].length; y < height; y++) {
    const planes = [];
    for (at += 4; planes.length < 4 * width; ) {
      const count = file[at++];
      planes.push(...(count > 128 ? Array(count - 128).fill(file[at]) : file.subarray(at, at + count)));
      at += count > 128 ? 1 : count;
    }
    for (let x = 0; x < width; x++)
      for (let c = 0; c < 3; c++) floats.push(planes[c * width + x] * 2 ** (planes[3 * width + x] - 136));
  }
  return Float32Array.from(floats);
}

/** ZIP holds the differences between bytes, the even bytes before the odd ones. */
function unzipExr(data) {
  const bytes = inflateSync(data);
  for (let i = 1; i < bytes.length; i++) bytes[i] += bytes[i - 1] - 128;
  return bytes.map((_, i) => bytes[(i >> 1) + (i % 2) * Math.ceil(bytes.length / 2)]);
}

/** Scan lines of 32-bit floats in chunks of 16, with a plane of B, G and R in each line. */
function readExr(file) {
  const attributes = {};
  let at = 8;
  while (file[at] !== 0) {
    const [name, type] = file.toString('latin1', at, at + 64).split('\0');
    const start = at + name.length + type.length + 6;
    at = start + file.readUInt32LE(start - 4);
    attributes[name] = file.subarray(start, at);
  }
  const [width, height] = [8, 12].map((field) => attributes.dataWindow.readInt32LE(field) + 1);
  const chunks = Array.from({ length: Math.ceil(height / 16) }, (_, i) => {
    const start = file.readUInt32LE(at + 1 + 8 * i) + 8;
    const data = file.subarray(start, start + file.readUInt32LE(start - 4));
    return data.length < 12 * width * Math.min(16, height - 16 * i) ? unzipExr(data) : data;
  });
  const planes = floatsIn(Buffer.concat(chunks));
  const row = 3 * width;
  return planes.map((_, i) => planes[i - (i % row) + (2 - (i % 3)) * width + Math.floor((i % row) / 3)]);
}

async function readTiff(file) {
  const image = sharp(file).pipelineColourspace('scrgb').toColourspace('scrgb').removeAlpha();
  return floatsIn(await image.raw({ depth: 'float' }).toBuffer());
}

export const FLOAT_READERS = { pfm: readPfm, hdr: readRadiance, exr: readExr, tiff: readTiff };
