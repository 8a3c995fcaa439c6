import { invalidParameter } from '../../base/errors.ts';
import type { Colour } from '../../base/raster.ts';
import {
  checkPresetsOnly,
  layered,
  type Preset,
  type PresetSettings,
  unknownPreset,
} from '../../delivery/presets.ts';
import type { FramingRequest } from '../../options/framing-request.ts';
import type { DialectOptions } from '../../options/options.ts';
import { CENTRE } from '../../options/position.ts';
import { CENTRED } from './arguments.ts';
import { isHarmless, longNameOf, readOption, type Settings } from './options.ts';
import { type ImgproxyOption, parseOption, restored } from './path.ts';

export type ImgproxyPresets = ReadonlyMap<string, readonly ImgproxyOption[]>;

export interface TranslationSettings extends PresetSettings {
  readonly imgproxyPresets?: ImgproxyPresets;
  readonly presetsOnly: boolean;
}

export interface Translated {
  readonly given: Preset & { readonly stem: true };
  readonly internal: DialectOptions;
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

/** Our own ways to frame a picture, which a preset of ours may use. */
const OWN_FRAMING = ['fit', 'position', 'crop', 'percent', 'thumbnail'];

/** The options of one entry in IMGPROXY_PRESETS. Throws what a URL with them would be told. */
export function parseImgproxyPreset(text: string): ImgproxyOption[] {
  const options = text.split('/').map((segment) => parseOption(segment.trim()));
  if (options.some(({ args }) => args.length === 0))
    throw invalidParameter('Each option must be name:value.');
  options.forEach(readOption);
  return options;
}

/** With IMGPROXY_ONLY_PRESETS a URL has a bare list of presets for its options. This writes that as an option. */
export function withPresetOption(path: string, settings: TranslationSettings): string {
  if (!settings.presetsOnly) return path;
  const names = restored(path).toLowerCase().split('/', 2).at(1)?.split(':');
  const bare = names?.every((name) => settings.imgproxyPresets?.has(name) || settings.presets?.has(name));
  return bare ? `/preset:${path.slice(1)}` : path;
}

/** imgproxy's presets are replaced by their options, in place. Ours are gathered apart, to lie under all options. */
function expand(options: readonly ImgproxyOption[], settings: TranslationSettings) {
  const { imgproxyPresets = new Map(), presets = new Map() } = settings;
  const [said, own]: [Settings[], Preset[]] = [[], []];
  const used = new Set<string>();

  function usePreset(name: string): void {
    const theirs = imgproxyPresets.get(name.toLowerCase());
    const ours = presets.get(name.toLowerCase());
    if (!theirs && !ours) throw unknownPreset(name, [...imgproxyPresets.keys(), ...presets.keys()]);
    if (used.has(name)) return;
    used.add(name);
    if (theirs) theirs.forEach(use);
    else own.push(ours);
    used.delete(name);
  }
  function use(option: ImgproxyOption): void {
    if (longNameOf(option) === 'preset') option.args.forEach(usePreset);
    else said.push(readOption(option));
  }
  if (imgproxyPresets.has('default')) usePreset('default');
  options.forEach(use);
  return { said: Object.assign({}, ...said) as Settings, own };
}

function framingOf(said: Settings): FramingRequest {
  const { type = 'fit', gravity = CENTRED, cropWidth: width = 0, cropHeight: height = 0 } = said;
  return {
    type,
    gravity,
    crop: width || height ? { width, height, gravity: said.cropGravity ?? gravity } : undefined,
    extend: said.extend ? (said.extendGravity ?? CENTRED) : undefined,
  };
}

export function translate(options: readonly ImgproxyOption[], settings: TranslationSettings): Translated {
  if (settings.presetsOnly) {
    const others = options.filter((option) => !isHarmless(option)).map(longNameOf);
    checkPresetsOnly(options.map(longNameOf).includes('preset'), others);
  }
  const { said, own } = expand(options, settings);
  const background = said.background === 'none' ? undefined : said.background;
  const ownFraming =
    own.some((preset) => OWN_FRAMING.some((name) => name in preset)) &&
    !(said.type || said.gravity || said.cropWidth || said.cropHeight || said.extend);
  const framing = ownFraming ? undefined : framingOf(said);
  const smart = framing?.gravity === 'smart' || framing?.crop?.gravity === 'smart';

  const given = layered<Preset>([
    DEFAULTS,
    settings.defaults ?? {},
    ...own,
    { ...said, background, quality: said.quality || undefined },
    // The pair that has the pipeline look for the most striking part.
    framing ? { fit: 'cover', position: smart ? 'attention' : CENTRE } : {},
  ]);
  const [width, height, maxBytes] = [given.width, given.height, given.maxBytes].map(
    (value) => value || undefined,
  );
  return {
    // `filename` never has an extension of its own.
    given: { ...given, width, height, maxBytes, stem: true },
    internal: {
      framing,
      // A padded JPEG stays a JPEG.
      keepsFormat: framing !== undefined,
      ignoresOrientation: said.autoRotate === false,
      opaque: background !== undefined,
      leastQuality: LEAST_QUALITY,
    },
    expires: said.expires || undefined,
  };
}
