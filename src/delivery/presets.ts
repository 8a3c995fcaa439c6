import { invalidParameter, quote } from '../base/errors.ts';
import { PICTURE_PARAMETERS } from '../options/groups/picture.ts';
import { DISPOSITION_PARAMETERS, REPLY_PARAMETERS } from '../options/groups/request.ts';
import { VARIANT_PARAMETERS } from '../options/groups/variants.ts';
import { resolveOptions, SIZE_PARAMETERS } from '../options/options.ts';
import type { Given, Parameters } from '../options/parameter.ts';
import { parseParameters } from '../options/parse.ts';

const PRESET_PARAMETERS = { ...PICTURE_PARAMETERS, ...VARIANT_PARAMETERS, ...DISPOSITION_PARAMETERS };

/** What one variant's query may hold. */
export const OWN_PARAMETERS = { ...PICTURE_PARAMETERS, preset: REPLY_PARAMETERS.preset };

export type Preset = Given<typeof PRESET_PARAMETERS>;

export interface PresetSettings {
  readonly presets?: ReadonlyMap<string, Preset>;
  readonly defaults?: Preset;
  readonly presetsOnly?: boolean;
}

/** Reads a preset from a query string. It throws the same errors as a request with that query would get. */
export function parsePreset(query: string): Preset {
  const preset = parseParameters(PRESET_PARAMETERS, [...new URLSearchParams(query.trim())]);
  resolveOptions(preset);
  for (const { query: own } of preset.variant ?? [])
    parseParameters(OWN_PARAMETERS, [...new URLSearchParams(own)]);
  return preset;
}

/**
 * Merges layers, of which later ones win. A layer that gives a size also removes sizes given in another way, which
 * would clash.
 */
export function layered<T extends object>(layers: readonly T[]): T {
  const merged = new Map<string, unknown>();
  for (const layer of layers) {
    const given = new Map(Object.entries(layer).filter(([, value]) => value !== undefined));
    const way = SIZE_PARAMETERS.find((names) => names.some((name) => given.has(name)));
    if (way) for (const name of SIZE_PARAMETERS.filter((names) => names !== way).flat()) merged.delete(name);
    for (const [name, value] of given) merged.set(name, value);
  }
  return Object.fromEntries(merged) as T;
}

export function unknownPreset(name: string, known: readonly string[]): Error {
  const choices = known.length > 0 ? `The presets are ${known.join(', ')}.` : 'None is configured.';
  return invalidParameter(`There is no preset ${quote(name)}. ${choices}`);
}

function presetNamed(name: string, { presets = new Map() }: PresetSettings): Preset {
  const preset = presets.get(name.toLowerCase());
  if (!preset) throw unknownPreset(name, [...presets.keys()]);
  return preset;
}

/** Merges the defaults, the presets that the request names, and the request's own parameters. Later ones win. */
export function withPresets<T extends { readonly preset?: readonly string[] }>(
  given: T,
  settings: PresetSettings,
): T {
  if (!given.preset && !settings.defaults) return given;
  const presets = (given.preset ?? []).map((name) => presetNamed(name, settings));
  return layered<object>([settings.defaults ?? {}, ...presets, given]) as T;
}

/**
 * Refuses a preset that holds more than a route's `parameters`, since a blur or a watermark that is passed over would
 * show what the preset is there to hide. Where only presets may be asked for, the defaults are such a guard too.
 */
export function checkHonoured(
  names: readonly string[],
  parameters: Parameters,
  settings: PresetSettings,
): void {
  const layers = new Map(names.map((name) => [`the preset ${quote(name)}`, presetNamed(name, settings)]));
  if (settings.presetsOnly && settings.defaults) layers.set("the service's defaults", settings.defaults);
  for (const [title, layer] of layers) {
    const foreign = Object.keys(layer).find(
      (name) => !(name in DISPOSITION_PARAMETERS || name in parameters),
    );
    if (foreign)
      throw invalidParameter(`This route cannot honour ${title}, because it does not take ${foreign}.`);
  }
}

/** `others` names what a request gave that would change the picture. */
export function checkPresetsOnly(hasPreset: boolean, others: readonly string[]): void {
  if (others.length > 0)
    throw invalidParameter(`This service takes presets only: ${others[0]} cannot be given.`);
  if (!hasPreset) throw invalidParameter('This service takes presets only: preset must be given.');
}
