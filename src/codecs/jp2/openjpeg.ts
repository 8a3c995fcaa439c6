import { damaged } from '../../base/errors.ts';
import type { Raster, Size } from '../../base/raster.ts';
import { uint16s } from '../../bytes/big-endian.ts';
import { writeBox } from '../../containers/iso-boxes.ts';
import { guarded, outOfLibraryMemory, wasmLibrary } from '../shared/wasm-library.ts';
import { ENUMERATED, enumeratedColourBox, imageHeaderBox, JP2_OPENING } from './boxes.ts';
import { COMPONENT_LIST_OFFSET, type Codestream, FORMAT, isSubsampled } from './codestream.ts';

interface Decoder {
  getEncodedBuffer(length: number): Uint8Array;
  decode(): void;
  getDecodedBuffer(): Uint8ClampedArray;
}

interface Encoder {
  getDecodedBuffer(
    frame: Size & { bitsPerSample: number; componentCount: number; isSigned: boolean },
  ): Uint8Array;
  setDecompositions(levels: number): void;
  setProgressionOrder(order: number): void;
  setQuality(lossless: boolean, layers: number): void;
  setCompressionRatio(layer: number, ratio: number): void;
  encode(): void;
  getEncodedBuffer(): Uint8Array;
}

const startOpenJpeg = wasmLibrary<{ J2KDecoder: new () => Decoder; J2KEncoder: new () => Encoder }>({
  script: '@cornerstonejs/codec-openjpeg/wasmjs',
  wasm: '@cornerstonejs/codec-openjpeg/wasm',
});

/** The heap ends at 2 GiB, and this much of it is left for images. */
const HEAP_BYTES = 1950 * 2 ** 20;

/** OpenJPEG holds every sample in 32 bits. */
const planeBytes = ({ width, height }: Size): number => width * height * 4;

/**
 * The library's binding only returns images of one or three components. So we wrap the codestream in a JP2 header whose
 * channel mapping picks the wanted components. The mapping needs a palette, which goes unused.
 */
function pickingHeader(
  { area, components, bytes }: Codestream,
  picked: readonly number[],
  bits: number,
): Buffer {
  const palette = [Uint8Array.of(0, 1, picked.length, ...picked.map(() => bits - 1)), new Uint8Array(6)];
  const header = writeBox(
    'jp2h',
    imageHeaderBox(area, components.length, bits),
    enumeratedColourBox(ENUMERATED.srgb),
    writeBox('pclr', ...palette),
    writeBox('cmap', ...picked.map((index) => uint16s(index, 0))),
  );
  const codestreamHeader = writeBox('jp2c');
  codestreamHeader.writeUInt32BE(codestreamHeader.length + bytes.length);
  return Buffer.concat([JP2_OPENING, header, codestreamHeader]);
}

/** Marks all components as unsigned. The decoder then adds half their range, which is how signed samples should be shown. */
function declareUnsigned(codestream: Uint8Array, count: number): void {
  for (let i = 0; i < count; i++) codestream[6 + COMPONENT_LIST_OFFSET + i * 3] &= 0x7f;
}

/**
 * Decodes one component, or three that are not subsampled, interleaved and unscaled. The result is a view
 * of the library's heap. A subsampled component fills only the start of it.
 */
export async function decodeComponents(stream: Codestream, picked: readonly number[]) {
  const { area, bytes, components } = stream;
  const bits = Math.max(...picked.map((index) => components[index].bits)) > 8 ? 16 : 8;
  const subsampled = components.some(isSubsampled);
  const plain =
    !subsampled &&
    components.length === picked.length &&
    components.every((component, i) => picked[i] === i && component.bits === bits);
  const header = plain ? Buffer.alloc(0) : pickingHeader(stream, picked, bits);
  const length = area.width * area.height * picked.length;
  const planes = components.length + (plain ? 0 : picked.length);
  const needed = planes * planeBytes(area) + (length * bits) / 8 + 2 * bytes.length;
  if (needed > HEAP_BYTES) throw outOfLibraryMemory(FORMAT);
  // The binding copies a full-sized plane even from a subsampled one, so there must be heap beyond it.
  const extraMemory = subsampled ? Math.min(HEAP_BYTES, 2 * needed) : 0;
  const errors: string[] = [];
  const log = (line: string) => line.startsWith('[ERROR]') && errors.length < 4 && errors.push(line);
  const library = await startOpenJpeg({ log, extraMemory });
  return guarded(FORMAT, () => {
    const decoder = new library.J2KDecoder();
    const input = decoder.getEncodedBuffer(header.length + bytes.length);
    input.set(header);
    input.set(bytes, header.length);
    declareUnsigned(input.subarray(header.length), components.length);
    decoder.decode();
    const { buffer, byteOffset, byteLength } = decoder.getDecodedBuffer();
    if (errors.length > 0 || byteLength !== (length * bits) / 8) {
      if (errors.some((line) => /memory/i.test(line))) throw outOfLibraryMemory(FORMAT);
      throw damaged(FORMAT, 'its coded data cannot be decoded', errors.join(' '));
    }
    return new (bits === 8 ? Uint8Array : Uint16Array)(buffer as ArrayBuffer, byteOffset, length);
  });
}

const MAX_LEVELS = 5;
const COMPONENT_FIRST_ORDER = 4;

/** Grey or RGB as one tile, with each component's packets together. Lossless unless given a size to meet. */
export async function encodeCodestream(raster: Raster, targetBytes?: number): Promise<Buffer> {
  const { width, height, channels, data } = raster;
  const encoder = new (await startOpenJpeg()).J2KEncoder();
  encoder
    .getDecodedBuffer({ width, height, bitsPerSample: 8, componentCount: channels, isSigned: false })
    .set(data);
  encoder.setDecompositions(Math.min(MAX_LEVELS, Math.floor(Math.log2(Math.min(width, height)))));
  encoder.setProgressionOrder(COMPONENT_FIRST_ORDER);
  // A target as large as the samples themselves leaves room for all of them.
  const ratio = data.length / (targetBytes ?? data.length);
  encoder.setQuality(ratio <= 1, 1);
  encoder.setCompressionRatio(0, ratio <= 1 ? 0 : ratio);
  encoder.encode();
  return Buffer.from(encoder.getEncodedBuffer());
}
