import sharp, { type AvifOptions, type SharpOptions, type WebpOptions } from 'sharp';
import { bytesOf, type Raster, type Size } from '../../base/raster.ts';
import { spaceFor } from '../../colour/sharp-pixels.ts';

type Encoding =
  | { readonly format: 'avif'; readonly settings: AvifOptions }
  | { readonly format: 'webp'; readonly settings: WebpOptions };

/** Work for sharp that may take long, and that nothing can stop short of ending its process. It is plain data. */
export interface SharpOrder {
  readonly input: Uint8Array;
  readonly options: SharpOptions;
  readonly output: 'size' | 'samples' | (Encoding & { readonly space: string });
}

export interface SharpOutcome extends Size {
  /** Empty for `size`. */
  readonly bytes: Uint8Array;
}

export async function carryOut({ input, options, output }: SharpOrder): Promise<SharpOutcome> {
  const image = sharp(input, options);
  if (output === 'size') {
    const { width, height } = await image.metadata();
    return { width, height, bytes: new Uint8Array() };
  }
  if (output === 'samples') image.raw();
  else image.toColourspace(output.space).toFormat(output.format, output.settings);
  const { data, info } = await image.toBuffer({ resolveWithObject: true });
  return { width: info.width, height: info.height, bytes: data };
}

let runner = carryOut;

/** For a thread that has a process to send such work to. Any other does the work itself. */
export function sendSharpOrdersTo(run: typeof carryOut): void {
  runner = run;
}

/** Fails with sharp's own words, or with a `TruesizeError` if the process was ended or died. */
export const apart = (order: SharpOrder): Promise<SharpOutcome> => runner(order);

/** Up to these many pixels an encoder ends within seconds, and a process would cost more than it saves. */
const quickPixels = ({ format, settings }: Encoding): number =>
  format === 'webp' && !settings.lossless ? 16e6 : 0.3e6;

/** Encodes 8-bit samples with a slow encoder, apart if they are many. `pageHeight` marks a stack of frames. */
export async function encodeStoppably(
  raster: Raster,
  encoding: Encoding,
  pageHeight?: number,
): Promise<Buffer> {
  const { width, height, channels, data } = raster;
  const { bytes } = await (width * height > quickPixels(encoding) ? apart : carryOut)({
    input: bytesOf(data),
    options: { raw: { width, height, channels, pageHeight }, limitInputPixels: false },
    output: { ...encoding, space: spaceFor(channels, 'uint8') },
  });
  return bytesOf(bytes);
}
