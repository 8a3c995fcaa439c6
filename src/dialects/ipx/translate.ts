import { quote, TruesizeError } from '../../base/errors.ts';
import {
  checkPresetsOnly,
  layered,
  type Preset,
  type PresetSettings,
  withPresets,
} from '../../delivery/presets.ts';
import type { Anchor } from '../../geometry/alignment.ts';
import type { DialectOptions } from '../../options/dialect.ts';
import { UNIVERSAL_FORMATS } from '../formats.ts';
import { longNameOf, readModifier, type Settings } from './modifiers.ts';

export interface IpxRequest {
  /** A URL, an alias, or a path in the origin. */
  readonly source: string;
  readonly given: Preset;
  readonly internal: DialectOptions;
  readonly warnings: readonly string[];
}

const DEFAULTS: Preset = { codec: 'same', background: [0, 0, 0, 255] };

/** The modifiers that leave the picture unchanged, which presets-only mode allows. */
const HARMLESS = ['preset', 'format'];

/** ipx applies modifiers in the order of their names, and each of `h`, `s` and `w` replaces the size before it. */
function modifiersIn(text: string): { name: string; said?: Settings }[] {
  const parts = text === '_' ? [] : text.split(/[&,](?![^(]*\))/).filter(Boolean);
  const split = parts.map((part) => part.split(/[:=_]/)).sort(([a], [b]) => a.localeCompare(b));
  return split.map(([name, ...args]) => ({ name, said: readModifier(name, args) }));
}

/** Where a point of the turned picture was before `rotate`. */
const beforeRotation = ({ x, y }: Anchor, degrees: number): Anchor =>
  degrees === 0 ? { x, y } : beforeRotation({ x: y, y: 1 - x }, degrees - 90);

/** ipx mirrors, then rotates, and its sizes and positions are about the result. Ours are about the source. */
function geometryOf({
  box = {},
  fit = 'cover',
  position,
  enlarge = false,
  rotate = 0,
  flipX,
  flipY,
}: Settings) {
  const isSideways = rotate % 180 !== 0;
  const [width, height] = isSideways ? [box.height, box.width] : [box.width, box.height];
  const [across, down] = isSideways ? [flipY, flipX] : [flipX, flipY];
  const shrinksBox = !!width && !!height && !enlarge && fit !== 'inside' && fit !== 'outside';
  const point = typeof position === 'object' ? beforeRotation(position, rotate) : undefined;
  const given: Preset = {
    ...((width || height) && { width, height, fit, enlarge: enlarge || shrinksBox }),
    position: point ? { x: flipX ? 1 - point.x : point.x, y: flipY ? 1 - point.y : point.y } : position,
    flip: across ? (down ? 'hv' : 'h') : down ? 'v' : undefined,
  };
  return { given, shrinksBox };
}

/** `path` is what follows `/_ipx/`. It is decoded whole, as a signature covers it, so that no encoding can change its meaning. */
export function translateIpx(path: string, settings: PresetSettings): IpxRequest {
  const [first, source] = path.split(/\/(.*)/s);
  if (!first || !source)
    throw new TruesizeError(
      'bad_request',
      'The URL must be /_ipx/<modifiers>/<source>. For no modifiers, write _.',
    );
  const modifiers = modifiersIn(first);
  const said: Settings = Object.assign({}, ...modifiers.map((modifier) => modifier.said));
  if (settings.presetsOnly)
    checkPresetsOnly(
      !!said.preset,
      modifiers.map(({ name }) => longNameOf(name)).filter((name) => !HARMLESS.includes(name)),
    );
  const { given, shrinksBox } = geometryOf(said);
  const defaults = layered([DEFAULTS, settings.defaults ?? {}]);
  const isStill = !said.animated && !!said.codec && !['gif', 'auto'].includes(said.codec);
  return {
    source,
    given: withPresets({ ...said, ...given }, { ...settings, defaults }),
    internal: {
      shrinksBox,
      opaque: said.flattens,
      mostFrames: isStill ? 1 : undefined,
      trimming: { despeckles: true },
      passesThrough: said.codec || said.preset || settings.defaults?.codec ? undefined : ['svg'],
      keepsFormat: said.codec !== 'auto',
      usualFormats: said.codec === 'auto' ? UNIVERSAL_FORMATS : undefined,
    },
    warnings: modifiers.flatMap(({ name, said }) =>
      said ? (said.warning ?? []) : `The modifier ${quote(name)} is unknown, and is ignored.`,
    ),
  };
}
