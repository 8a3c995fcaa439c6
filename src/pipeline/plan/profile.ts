import { LAYOUTS, type Layout } from '../../base/layout.ts';
import { isGrey } from '../../base/raster.ts';
import type { Header, Writer } from '../../codecs/codec.ts';
import { profileModel } from '../../colour/matrix-profile.ts';
import { isSrgbProfile } from '../../colour/to-srgb.ts';
import { isNeutral } from '../../operations/convert.ts';
import type { Options } from '../../options/options.ts';
import { type Content, flattened } from './content.ts';
import { keepsAlpha } from './layout.ts';
import type { SourceFacts } from './source.ts';

export interface ProfilePlan {
  /** The profile to convert the pixels from. Absent where they are sRGB already, or stay as they are. */
  readonly convertFrom?: Uint8Array;
  /** The output carries the source's profile. */
  readonly kept: boolean;
}

/** The source's profile, if the decoded pixels are in it. Inks arrive converted, and a mismatched profile is void. */
export function pixelProfile({ colourModel, channels }: Header, icc?: Uint8Array): Uint8Array | undefined {
  if (!icc || colourModel === 'cmyk' || colourModel === 'lab') return undefined;
  return profileModel(icc) === (isGrey(channels) ? 'grey' : 'rgb') ? icc : undefined;
}

export const wantsProfile = ({ keepsProfile, metadata }: Options): boolean =>
  keepsProfile ?? metadata !== 'none';

/** Whether everything in the output can be told in the source's profile. */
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
  { header, overlay, blocks }: SourceFacts,
  output: { content: Content; writer: Writer; layout: Layout },
): ProfilePlan {
  const profile = pixelProfile(header, blocks.icc);
  // A channel is extracted as stored, since that is how channel parts are set back.
  if (!profile || options.channel) return { kept: false };
  const { writer, layout } = output;
  const content = keepsAlpha(layout, writer) ? output.content : flattened(output.content, options);
  const wanted = wantsProfile(options) && suits(header, content, writer, layout);
  // Converting would clip floats, so between float files they stay as they are.
  if (isSrgbProfile(profile) || (header.sampleType === 'float32' && LAYOUTS[layout].type === 'float32'))
    return { kept: wanted };
  // `background`, `palette`, `paint` and an overlay are in sRGB. Only black and white are the same in every profile.
  const { background, palette } = options;
  const foreign =
    overlay ||
    palette ||
    options.paint ||
    (content.painted && !(isNeutral(background) && background[0] % 255 === 0));
  return wanted && !foreign ? { kept: true } : { kept: false, convertFrom: profile };
}
