import { damaged, TruesizeError, unsupported } from '../../base/errors.ts';
import { bytesOf, createRaster, hasAlpha, type Raster, type Size } from '../../base/raster.ts';
import { withChannels } from '../../operations/convert.ts';
import type { Header } from '../reader.ts';
import { guarded, outOfLibraryMemory, wasmLibrary } from '../shared/wasm-library.ts';

/**
 * libheif's C interface; the package's own wrapper gives only 8 bits and logs to the console.
 * Pointers are numbers, and a call that can fail takes first the address for its `heif_error`.
 */
interface Libheif {
  readonly HEAPU8: Uint8Array;
  readonly HEAPU32: Uint32Array;
  _malloc(size: number): number;
  _heif_context_alloc(): number;
  _heif_context_set_maximum_image_size_limit(context: number, side: number): void;
  _heif_context_set_max_decoding_threads(context: number, threads: number): void;
  _heif_context_read_from_memory_without_copy(error: number, ...contextDataSizeOptions: number[]): void;
  _heif_context_get_image_handle(error: number, context: number, id: number, handle: number): void;
  _heif_decoding_options_alloc(): number;
  _heif_decode_image(error: number, ...handleImageSpaceChromaOptions: number[]): void;
  _heif_image_get_width(image: number, channel: number): number;
  _heif_image_get_height(image: number, channel: number): number;
  _heif_image_get_bits_per_pixel_range(image: number, channel: number): number;
  _heif_image_get_plane_readonly2(image: number, channel: number, stride: number): number;
}

export const startLibheif = wasmLibrary<Libheif>({
  script: 'libheif-js/libheif-wasm/libheif.js',
  wasm: 'libheif-js/libheif-wasm/libheif.wasm',
});

const RGB_SPACE = 1;
const INTERLEAVED = 10;
/** libheif's codes for interleaved RGB, without alpha and with it. */
const CHROMA = { uint8: [10, 11], uint16: [14, 15] } as const;
const ERROR = { unsupported: 4, memory: 6, noDecoder: 11 } as const;
const SECURITY_LIMIT = 1000;
const UNKNOWN_COLOUR_CODES = [133, 134, 135];

/** The offset of `strict_decoding` in `heif_decoding_options`. Unless it is set, a tile that fails is left blank. */
const STRICT_OFFSET = 21;

/**
 * Tiles that overhang and crops both hide pixels, which are still decoded. Hiding far more than are shown would be a
 * way round the pixel limit.
 */
export const allowedPixels = ({ width, height }: Size): number => 2 * width * height + 2 ** 24;

function failure(code: number, subcode: number): TruesizeError {
  if (subcode === SECURITY_LIMIT) {
    return new TruesizeError(
      'too_costly',
      'The HEIC file has too many parts, or parts too large for its size.',
    );
  }
  if (code === ERROR.memory) return outOfLibraryMemory('HEIC');
  if (code === ERROR.unsupported || code === ERROR.noDecoder) {
    return unsupported('HEIC', 'a picture that is not coded in a known form of HEVC');
  }
  return damaged('HEIC', 'it is cut short, or its coded data cannot be decoded', { code, subcode });
}

function decodeImage(heif: Libheif, bytes: Buffer, id: number, header: Header): number {
  const [error, result, data] = [12, 4, bytes.length].map((size) => heif._malloc(size) >>> 0);
  if (!data) throw outOfLibraryMemory('HEIC');
  const word = (at: number) => heif.HEAPU32[at >>> 2];
  const checked = () => {
    if (word(error) !== 0) throw failure(word(error), word(error + 4));
    return word(result);
  };
  heif.HEAPU8.set(bytes, data);
  const context = heif._heif_context_alloc();
  heif._heif_context_set_max_decoding_threads(context, 0);
  heif._heif_context_set_maximum_image_size_limit(context, Math.ceil(Math.sqrt(allowedPixels(header))));
  heif._heif_context_read_from_memory_without_copy(error, context, data, bytes.length, 0);
  checked();
  heif._heif_context_get_image_handle(error, context, id, result);
  const handle = checked();
  const chroma =
    CHROMA[header.sampleType === 'uint8' ? 'uint8' : 'uint16'][Number(hasAlpha(header.channels))];
  const options = heif._heif_decoding_options_alloc();
  for (const strict of [1, 0]) {
    heif.HEAPU8[options + STRICT_OFFSET] = strict;
    heif._heif_decode_image(error, handle, result, RGB_SPACE, chroma, options);
    // Strictness also refuses reserved colour code points, which spoil nothing.
    if (!UNKNOWN_COLOUR_CODES.includes(word(error + 4))) break;
  }
  return checked();
}

function copyPixels(heif: Libheif, image: number, header: Header): Raster {
  const width = heif._heif_image_get_width(image, INTERLEAVED);
  const height = heif._heif_image_get_height(image, INTERLEAVED);
  if (width !== header.width || height !== header.height) {
    throw damaged('HEIC', 'its picture is not of the size that it declares');
  }
  const strideAt = heif._malloc(4);
  const start = heif._heif_image_get_plane_readonly2(image, INTERLEAVED, strideAt) >>> 0;
  const stride = heif.HEAPU32[strideAt >>> 2];
  const raster = createRaster(header, hasAlpha(header.channels) ? 4 : 3, header.sampleType);
  const target = bytesOf(raster.data);
  const rowBytes = target.length / height;
  for (let y = 0, at = start; y < height; y++, at += stride) {
    target.set(heif.HEAPU8.subarray(at, at + rowBytes), y * rowBytes);
  }
  if (header.sampleType === 'uint16') {
    const { data } = raster;
    const gain = 65535 / (2 ** heif._heif_image_get_bits_per_pixel_range(image, INTERLEAVED) - 1);
    for (let i = 0; i < data.length; i++) data[i] = data[i] * gain + 0.5;
  }
  return withChannels(raster, header.channels);
}

/** The image with this item number, assembled, cropped, turned and mirrored as the file says. */
export async function decodeItem(bytes: Buffer, id: number, header: Header): Promise<Raster> {
  const heif = await startLibheif();
  return guarded('HEIC', () => copyPixels(heif, decodeImage(heif, bytes, id, header), header));
}
