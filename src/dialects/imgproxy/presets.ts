import { invalidParameter } from '../../base/errors.ts';
import { checkPresetsOnly, type Preset, type PresetSettings, unknownPreset } from '../../delivery/presets.ts';
import { kindOf, longNameOf, readOption } from './options.ts';
import { type ImgproxyOption, parseOption, restored } from './path.ts';
import type { Settings } from './settings.ts';

export interface ExpansionSettings extends PresetSettings {
  readonly imgproxyPresets?: ReadonlyMap<string, readonly ImgproxyOption[]>;
  readonly allowsLimits?: boolean;
}

/** The options of one entry in IMGPROXY_PRESETS. Throws what a URL with them would be told. */
export function parseImgproxyPreset(text: string): ImgproxyOption[] {
  const options = text.split('/').map((segment) => parseOption(segment.trim()));
  if (options.some(({ args }) => args.length === 0))
    throw invalidParameter('Each option must be name:value.');
  for (const option of options) readOption(option);
  return options;
}

/** Under IMGPROXY_ONLY_PRESETS, a URL has a bare list of presets in place of options. This rewrites the list as an option. */
export function withPresetOption(path: string, settings: ExpansionSettings): string {
  if (!settings.presetsOnly) return path;
  const names = restored(path).toLowerCase().split('/', 2).at(1)?.split(':');
  const bare = names?.every((name) => settings.imgproxyPresets?.has(name) || settings.presets?.has(name));
  return bare ? `/preset:${path.slice(1)}` : path;
}

function checkAllowed(
  options: readonly ImgproxyOption[],
  { presetsOnly, allowsLimits }: ExpansionSettings,
): void {
  if (presetsOnly) {
    const others = options.filter((option) => kindOf(option) !== 'harmless').map(longNameOf);
    // That format passes the source on as it is, so no preset would apply.
    if (options.some((option) => readOption(option).codec === 'svg')) others.push('the format svg');
    checkPresetsOnly(options.map(longNameOf).includes('preset'), others);
  }
  const limit = !allowsLimits && options.find((option) => kindOf(option) === 'limit');
  if (limit)
    throw invalidParameter(
      `${longNameOf(limit)} can be given only where IMGPROXY_ALLOW_SECURITY_OPTIONS is set.`,
    );
}

/**
 * Replaces each of imgproxy's presets by its options. Our own presets are collected separately, since all options
 * override them.
 */
export function expand(
  options: readonly ImgproxyOption[],
  settings: ExpansionSettings,
): { said: Settings; own: Preset[] } {
  checkAllowed(options, settings);
  const { imgproxyPresets = new Map(), presets = new Map() } = settings;
  const [said, own]: [Settings, Preset[]] = [{}, []];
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
    else Object.assign(said, readOption(option, said));
  }
  if (imgproxyPresets.has('default')) usePreset('default');
  options.forEach(use);
  return { said, own };
}
