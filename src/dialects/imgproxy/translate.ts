import { invalidParameter } from '../../base/errors.ts';
import type { Colour } from '../../base/raster.ts';
import { CODECS, codecNamed } from '../../codecs/registry.ts';
import { weightsIn } from '../../delivery/accept.ts';
import { layered, type Preset } from '../../delivery/presets.ts';
import { CENTRE } from '../../geometry/alignment.ts';
import type { Gravity } from '../../geometry/framing.ts';
import type { SteppedSizing } from '../../geometry/stepped-rule.ts';
import type { OverlayOptions } from '../../operations/overlay.ts';
import type { Options } from '../../options/options.ts';
import { UNIVERSAL_FORMATS } from '../formats.ts';
import { CENTRED, type NamedGravity } from './arguments.ts';
import type { ImgproxyOption } from './path.ts';
import { type ExpansionSettings, expand } from './presets.ts';
import type { Settings } from './settings.ts';

export interface TranslationSettings extends ExpansionSettings {
  /** What imgproxy's variables say. Our own defaults and presets win over it. */
  readonly configured?: Settings;
  /** Codec names, best first. `automatic` applies to a URL that names no format, and `enforced` to any URL. */
  readonly automatic?: readonly string[];
  readonly enforced?: readonly string[];
  /** The formats that a source keeps, and is otherwise converted to, where nothing else chooses one. */
  readonly preferredFormats?: readonly string[];
  /** Absent where there is no watermark. */
  readonly watermarkOpacity?: number;
}

export interface Translated {
  readonly given: Preset & { readonly stem: true };
  readonly internal: Partial<Options>;
  readonly hasWatermark: boolean;
  readonly expires?: number;
}

/** Padding is clear where the format has alpha, and white where it has none. */
const NO_BACKGROUND: Colour = [255, 255, 255, 0];

/** `max_bytes` lowers the quality no further than this. */
const LEAST_QUALITY = 10;

const DEFAULTS: Preset = {
  fit: 'inside',
  enlarge: false,
  quality: 80,
  codec: 'same',
  background: NO_BACKGROUND,
};

const USUAL_QUALITIES = { webp: 79, avif: 63, jxl: 77 };

/** Our own ways to frame a picture, which a preset of ours may use, and imgproxy's. */
const OWN_CUTS = ['crop', 'percent', 'thumbnail', 'ratio'] as const;
const OWN_FRAMING = ['fit', 'position', 'faceZoom', ...OWN_CUTS];
const FRAMING = [
  'type',
  'gravity',
  'cropWidth',
  'cropHeight',
  'extend',
  'extendToShape',
  'leastWidth',
  'leastHeight',
  'zoom',
  'padding',
] as const;

const followed = (gravity: NamedGravity): Gravity => (gravity === 'face' ? 'focus' : gravity);

/** What the pipeline must look for. One search serves both gravities, so faces win over `sm`. */
function positionFor({ gravity, cropGravity, cropWidth, cropHeight }: Settings): Options['position'] {
  const used = cropWidth || cropHeight ? [gravity, cropGravity] : [gravity];
  if (used.includes('face')) return 'face';
  return used.includes('focus') ? 'attention' : CENTRE;
}

function sizingOf(said: Settings): SteppedSizing {
  const {
    type = 'fit',
    gravity = CENTRED,
    cropWidth: width = 0,
    cropHeight: height = 0,
    zoom,
    padding,
  } = said;
  const writer = codecNamed(said.codec ?? '')?.writer;
  const mostSide = Math.min(
    said.mostSide || Infinity,
    writer && !writer.fixedSize ? writer.maxSize.width : Infinity,
  );
  return {
    type,
    gravity: followed(gravity),
    crop: width || height ? { width, height, gravity: followed(said.cropGravity ?? gravity) } : undefined,
    extend: said.extend ? (said.extendGravity ?? CENTRED) : undefined,
    extendToShape: said.extendToShape ? (said.extendToShapeGravity ?? CENTRED) : undefined,
    least: { width: said.leastWidth ?? 0, height: said.leastHeight ?? 0 },
    mostSide: mostSide < Infinity ? mostSide : undefined,
    zoom,
    padding,
  };
}

/** If our own presets or defaults choose the metadata, only the URL can override that, and imgproxy's variables cannot. */
function metadataOf(said: Settings, all: Settings, ours: Preset) {
  const from = ours.metadata ? said : all;
  const { stripMetadata, keepCopyright, stripProfile } = from;
  const metadata = stripMetadata === undefined ? ours.metadata : stripMetadata ? 'none' : 'all';
  const keepsProfile = stripProfile === undefined ? undefined : !stripProfile;
  return { metadata, keepsCopyright: metadata === 'none' && keepCopyright, keepsProfile } as const;
}

/** As in imgproxy, a format counts as accepted if the header so much as names it. */
function formatOf(
  { codec }: Settings,
  ours: Preset,
  accept: string,
  settings: TranslationSettings,
): Partial<Options> {
  const { automatic = [], enforced = [] } = settings;
  if (codec === 'svg') return { codec: 'same', passesThrough: [codec], mustPassThrough: true };
  const offered = ours.codec ? [] : codec ? enforced : automatic;
  if (offered.length === 0) return { codec: codec ?? ours.codec ?? 'same' };
  const named = weightsIn(accept);
  const preferred = offered.filter((name) => named.has(`image/${name}`));
  return { codec: preferred.length > 0 ? 'same' : (codec ?? 'same'), accepted: { preferred, refused: [] } };
}

function passedThrough({ passesAll, skipped = [], codec }: Settings): Partial<Options> {
  const names = passesAll
    ? CODECS.map(({ name }) => name)
    : skipped.filter((name) => !codec || name === codec);
  return names.length > 0 ? { passesThrough: names } : {};
}

function overlayOf({ watermark }: Settings, configuredOpacity: number): OverlayOptions | undefined {
  const overlayOpacity = (watermark?.opacity ?? 0) * configuredOpacity;
  if (!watermark || overlayOpacity <= 0) return undefined;
  const { side, offset, scale } = watermark;
  const overlayAt = side ? { side, inset: offset } : { gap: offset };
  return { overlayAt, overlayOpacity, overlayScale: scale, overlayOnTop: true };
}

const pixelsIn = (megapixels = 0): number | undefined => Math.floor(megapixels * 1e6) || undefined;

export function translate(
  options: readonly ImgproxyOption[],
  settings: TranslationSettings,
  accept = '',
): Translated {
  const { said, own } = expand(options, settings);
  const { configured = {}, watermarkOpacity = 0, preferredFormats = UNIVERSAL_FORMATS } = settings;
  const ours = layered([settings.defaults ?? {}, ...own]);
  const all = { ...configured, ...said, skipped: [...(configured.skipped ?? []), ...(said.skipped ?? [])] };
  const background = said.background === 'none' ? undefined : said.background;
  // Where only presets may be asked for, the defaults are a guard too, and must not be passed over.
  const framers = settings.presetsOnly ? [ours] : own;
  const ownFraming =
    framers.some((preset) => OWN_FRAMING.some((name) => name in preset)) &&
    !FRAMING.some((name) => said[name]);
  const sizing = ownFraming ? undefined : sizingOf(all);
  const { metadata, ...kept } = metadataOf(said, all, ours);
  const format = formatOf(said, ours, accept, settings);
  const flip = said.flipX ? (said.flipY ? 'hv' : 'h') : said.flipY ? 'v' : undefined;

  const given = layered<Preset>([
    DEFAULTS,
    {
      quality: configured.quality,
      download: configured.download,
      fit: ownFraming && ours.ratio ? 'cover' : undefined,
    },
    ours,
    {
      ...said,
      background,
      flip,
      metadata,
      codec: format.codec,
      padding: undefined,
      quality: said.quality || undefined,
    },
    // The pipeline looks for a focus only when it is given both of these values.
    sizing ? { fit: 'cover', position: positionFor(all), faceZoom: 0 } : {},
  ]);
  const lost = settings.presetsOnly && sizing && OWN_CUTS.find((name) => given[name] !== undefined);
  if (lost)
    throw invalidParameter(
      `This URL cannot honour ${lost}, because one of its presets frames the picture in imgproxy's way.`,
    );
  const watermark = overlayOf(said, watermarkOpacity);
  const usualQualities = ours.quality ? {} : { ...USUAL_QUALITIES, ...configured.qualities };
  return {
    // `filename` never has an extension of its own.
    given: {
      ...given,
      maxBytes: given.maxBytes || undefined,
      ratio: sizing ? undefined : given.ratio,
      stem: true,
    },
    internal: {
      sizing,
      ...kept,
      ...format,
      usualFormats: ours.codec ? undefined : preferredFormats,
      ...passedThrough(all),
      trimming: said.trimming,
      ...watermark,
      mostFrames: all.mostFrames,
      // A padded JPEG stays a JPEG.
      keepsFormat: sizing !== undefined,
      ignoresOrientation: all.autoRotate === false,
      opaque: background !== undefined,
      eightBits: !all.preserveHdr,
      qualities: said.quality ? undefined : { ...usualQualities, ...said.qualities },
      leastQuality: LEAST_QUALITY,
      sourceLimits: {
        pixels: pixelsIn(said.megapixels),
        framePixels: pixelsIn(all.frameMegapixels),
        bytes: said.fileBytes || undefined,
      },
    },
    hasWatermark: watermark !== undefined,
    expires: said.expires || undefined,
  };
}
