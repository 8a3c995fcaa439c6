import { invalidParameter } from '../base/errors.ts';
import { MOST_VARIANTS, type NamedQuery, VARIANT_PARAMETERS } from '../options/groups/variants.ts';
import { resolveOptions } from '../options/options.ts';
import { parseParameters, warningsFor } from '../options/parse.ts';
import { checkDistinct, inVariant, nameOfWidth } from '../pipeline/variants/names.ts';
import type { Variant } from '../pipeline/variants/variant.ts';
import type { Preset, PresetSettings } from './presets.ts';
import { checkHonoured, checkPresetsOnly, layered, OWN_PARAMETERS, withPresets } from './presets.ts';

type Asked = Preset & { readonly preset?: readonly string[] };

const holdsVariants = (preset: readonly string[], settings: PresetSettings): boolean =>
  Object.keys(withPresets({ preset }, settings)).some((name) => name in VARIANT_PARAMETERS);

function fromQuery({ name, query }: NamedQuery, shared: Preset, asked: Asked, settings: PresetSettings) {
  const pairs = [...new URLSearchParams(query)];
  const own = parseParameters(OWN_PARAMETERS, pairs);
  // A variant that the request did not give comes from a preset, and may hold anything.
  if (settings.presetsOnly && asked.variant)
    checkPresetsOnly(
      // A preset that holds variants may leave the size to them, and so does not bound one that takes their place.
      !!own.preset || (!!asked.preset && !holdsVariants(asked.preset, settings)),
      Object.keys(own).filter((key) => key !== 'preset'),
    );
  checkHonoured(own.preset ?? [], OWN_PARAMETERS, { presets: settings.presets });
  const options = resolveOptions(layered([shared, withPresets(own, { presets: settings.presets })]));
  return { name, options, warnings: warningsFor(OWN_PARAMETERS, pairs) };
}

function fromLists(shared: Preset): Variant[] {
  const { widths, codecs, enlarge = false } = shared;
  return (codecs ?? (widths ? [undefined] : [])).flatMap((codec): Variant | Variant[] => {
    if (!widths) return { name: `${codec}`, options: resolveOptions({ ...shared, codec }) };
    return widths
      .toSorted((a, b) => a - b)
      .map((width) => ({
        name: nameOfWidth(width, codec),
        series: { width, codec },
        options: resolveOptions(layered<Preset>([shared, { width, codec, enlarge }])),
      }));
  });
}

/**
 * The outputs that a request asks for: those that it names, and then each codec's widths from the smallest up. Each
 * has its own parameters over the request's, over the presets', over the defaults.
 */
export function variantsOf(asked: Asked, settings: PresetSettings = {}): Variant[] {
  const shared = withPresets(asked, settings);
  const { variant: named = [], widths, codecs } = shared;
  const count = named.length + (widths || codecs ? (widths?.length ?? 1) * (codecs?.length ?? 1) : 0);
  if (count === 0) throw invalidParameter('There is no variant: give variant, widths or codecs.');
  if (count > MOST_VARIANTS)
    throw invalidParameter(`A set has up to ${MOST_VARIANTS} variants, and this one has ${count}.`);
  if (settings.presetsOnly && !asked.variant) checkPresetsOnly(!!asked.preset, []);
  const listed = fromLists(shared);
  const variants = [
    ...named.map((one) => {
      try {
        return fromQuery(one, shared, asked, settings);
      } catch (error) {
        throw inVariant(one.name, error);
      }
    }),
    ...listed,
  ];
  checkDistinct(variants.map(({ name }) => name));
  return variants;
}
