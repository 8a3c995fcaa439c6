import { LAYOUTS, type Layout } from '../../base/layout.ts';
import { isGrey } from '../../base/raster.ts';
import type { Header } from '../../codecs/reader.ts';
import type { Writer } from '../../codecs/writer.ts';
import { describes, profileModel } from '../../colour/matrix-profile.ts';
import { isSrgbProfile } from '../../colour/to-srgb.ts';
import type { Options } from '../../options/options.ts';
import type { Facts } from '../source/facts.ts';
import { type Content, flattened } from './content.ts';
import { keepsAlpha } from './layout.ts';

export interface ProfilePlan {
  /** The profile to convert the pixels from. Absent where they are sRGB already, or stay as they are. */
  readonly convertFrom?: Uint8Array;
  /** The output carries the source's profile. */
  readonly kept: boolean;
}

/**
 * The source's profile, if the decoded pixels are in it.
 * CMYK and Lab are decoded to sRGB, and a profile that cannot describe the channels is ignored.
 */
export function pixelProfile({ colourModel, channels }: Header, icc?: Uint8Array): Uint8Array | undefined {
  if (!icc || colourModel === 'cmyk' || colourModel === 'lab') return undefined;
  return describes(icc, channels) ? icc : undefined;
}

export const wantsProfile = ({ keepsProfile, metadata }: Options): boolean =>
  keepsProfile ?? metadata !== 'none';

/** Whether the output can carry the source's profile, and the profile would describe its channels. */
function suits(header: Header, content: Content, writer: Writer, layout: Layout): boolean {
  if (!writer.embed || writer.sRgbOnly) return false;
  const { channels, indexBits } = LAYOUTS[layout];
  if (writer.rgbProfileOnly && isGrey(channels)) return false;
  // One bit is black and white, which TIFF stores as grey.
  return (
    indexBits !== 1 &&
    isGrey(channels) === isGrey(header.channels) &&
    isGrey(content.channels) === isGrey(channels)
  );
}

export function planProfile(
  options: Options,
  { header, blocks }: Facts,
  output: { content: Content; writer: Writer; layout: Layout },
): ProfilePlan {
  const profile = pixelProfile(header, blocks.icc);
  // A channel is extracted as stored, since that is how channel parts are set back.
  if (!profile || options.channel) return { kept: false };
  const { writer, layout } = output;
  const content = keepsAlpha(layout, writer) ? output.content : flattened(output.content, options);
  const hasOwnModel = isGrey(header.channels) === (profileModel(profile) === 'grey');
  const wanted = wantsProfile(options) && hasOwnModel && suits(header, content, writer, layout);
  // Converting would clip floats, so between float files they stay as they are.
  if (isSrgbProfile(profile) || (header.sampleType === 'float32' && LAYOUTS[layout].type === 'float32'))
    return { kept: wanted };
  return wanted && !content.hasSrgbColours ? { kept: true } : { kept: false, convertFrom: profile };
}

/** For a picture that is not written in any format, and is wanted in sRGB. */
export function profileToConvert({ header, blocks }: Facts): ProfilePlan {
  const profile = pixelProfile(header, blocks.icc);
  return { kept: false, convertFrom: profile && !isSrgbProfile(profile) ? profile : undefined };
}
