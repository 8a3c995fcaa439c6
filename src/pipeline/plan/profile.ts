import { LAYOUTS, type Layout } from '../../base/layout.ts';
import { type Channels, isGrey } from '../../base/raster.ts';
import type { Header } from '../../codecs/reader.ts';
import type { Writer } from '../../codecs/writer.ts';
import { describes, profileModel } from '../../colour/matrix-profile.ts';
import { isWideSpace, profileOfSpace } from '../../colour/spaces.ts';
import { canConvertTo } from '../../colour/to-profile.ts';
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
  /** The profile to convert the pixels to, which the output carries. Absent for sRGB. */
  readonly convertTo?: Uint8Array;
  /** The kept profile, where colours that were given in sRGB are converted to it. */
  readonly mixesIn?: Uint8Array;
  /** Says why `colorspace` could not be honoured. */
  readonly warning?: string;
}

/**
 * The source's profile, if the decoded pixels are in it.
 * CMYK and Lab are decoded to sRGB, and a profile that cannot describe the channels is ignored.
 */
export function pixelProfile({ colourModel, channels }: Header, icc?: Uint8Array): Uint8Array | undefined {
  if (!icc || colourModel === 'cmyk' || colourModel === 'lab') return undefined;
  return describes(icc, channels) ? icc : undefined;
}

export const wantsProfile = ({ colorspace, keepsProfile, metadata }: Options): boolean =>
  colorspace ? colorspace === 'source' : (keepsProfile ?? metadata !== 'none');

/** Whether the output can carry a profile that was made for `described` channels, and it would describe its own. */
function suits(described: Channels, content: Content, writer: Writer, layout: Layout): boolean {
  if (!writer.embed || writer.sRgbOnly) return false;
  const { channels, indexBits } = LAYOUTS[layout];
  if (writer.rgbProfileOnly && isGrey(channels)) return false;
  // One bit is black and white, which TIFF stores as grey.
  return (
    indexBits !== 1 && isGrey(channels) === isGrey(described) && isGrey(content.channels) === isGrey(channels)
  );
}

interface Written {
  readonly content: Content;
  readonly writer: Writer;
  readonly layout: Layout;
}

/** Why the pixels cannot be converted to a named space and marked as that. It completes "colorspace=p3 … since". */
function obstacleTo({ palette, paint }: Options, { content, writer, layout }: Written): string | undefined {
  if (!writer.embed || writer.sRgbOnly) return 'the format has no place for a profile';
  if (palette || paint) return 'the colours of palette and paint are sRGB';
  if (LAYOUTS[layout].type === 'float32') return 'floats are not converted';
  return suits(3, content, writer, layout) ? undefined : 'the output is grey';
}

/** Whether what is laid over the picture is converted to its profile, and not the picture to sRGB. */
function mixesInProfile(options: Options, { header, overlay, caption }: Facts, profile: Uint8Array): boolean {
  const isAsked =
    options.colorspace === 'source' || (header.sampleType === 'uint16' && !!(overlay || caption));
  return isAsked && !options.palette && !options.paint && canConvertTo(profile);
}

/** The pixels stay in the source's profile where that is wanted and can be done, and otherwise become sRGB. */
function keepOrConvert(options: Options, facts: Facts, { content, writer, layout }: Written): ProfilePlan {
  const { header, blocks } = facts;
  const profile = pixelProfile(header, blocks.icc);
  if (!profile) return { kept: false };
  const hasOwnModel = isGrey(header.channels) === (profileModel(profile) === 'grey');
  const canKeep = hasOwnModel && suits(header.channels, content, writer, layout);
  const wanted = wantsProfile(options) && canKeep;
  if (isSrgbProfile(profile)) return { kept: wanted && !options.colorspace };
  // Converting would clip floats, so between float files they stay as they are.
  if (header.sampleType === 'float32' && LAYOUTS[layout].type === 'float32')
    return { kept: options.colorspace ? canKeep : wanted };
  if (wanted && !content.hasSrgbColours) return { kept: true };
  return wanted && mixesInProfile(options, facts, profile)
    ? { kept: true, mixesIn: profile }
    : { kept: false, convertFrom: profile };
}

export function planProfile(options: Options, facts: Facts, output: Written): ProfilePlan {
  const { colorspace } = options;
  const { header, blocks } = facts;
  const unmet = (reason: string) => `colorspace=${colorspace} was not applied, since ${reason}.`;
  // A channel is extracted as stored, since that is how channel parts are set back.
  if (options.channel)
    return { kept: false, warning: colorspace && unmet('channel gives the samples as stored') };
  const { writer, layout } = output;
  const written = {
    ...output,
    content: keepsAlpha(layout, writer) ? output.content : flattened(output.content, options),
  };
  const plain = keepOrConvert(options, facts, written);
  if (isWideSpace(colorspace)) {
    const obstacle = obstacleTo(options, written);
    if (obstacle) return { ...plain, warning: unmet(obstacle) };
    const convertFrom = pixelProfile(header, blocks.icc) ?? profileOfSpace('srgb');
    return { kept: false, convertFrom, convertTo: profileOfSpace(colorspace) };
  }
  if (colorspace === 'srgb' && plain.kept) return { ...plain, warning: unmet('floats are not converted') };
  const isLost = plain.convertFrom || blocks.profileApplied || ['cmyk', 'lab'].includes(header.colourModel);
  return colorspace === 'source' && isLost
    ? { ...plain, warning: unmet("this output cannot be in the source's space, and is in sRGB") }
    : plain;
}

/** For a picture that is not written in any format, and is wanted in sRGB. */
export function profileToConvert({ header, blocks }: Facts): ProfilePlan {
  const profile = pixelProfile(header, blocks.icc);
  return { kept: false, convertFrom: profile && !isSrgbProfile(profile) ? profile : undefined };
}
