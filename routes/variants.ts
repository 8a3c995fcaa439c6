import { invalidParameter } from '../src/base/errors.ts';
import { checkPresetsOnly } from '../src/delivery/presets.ts';
import { variantsOf } from '../src/delivery/variant-set.ts';
import { readImageRequest } from '../src/http/image-request.ts';
import { presetSettingsOf } from '../src/http/parameters.ts';
import { negotiated, overlayOf } from '../src/http/picture.ts';
import type { Exchange, Route } from '../src/http/route.ts';
import { sendSet } from '../src/http/set-reply.ts';
import { PICTURE_PARAMETERS } from '../src/options/groups/picture.ts';
import { REPLY_PARAMETERS, SOURCE_PARAMETERS } from '../src/options/groups/request.ts';
import { BUNDLE_PARAMETERS, VARIANT_PARAMETERS } from '../src/options/groups/variants.ts';
import { inVariant } from '../src/pipeline/variants/names.ts';
import type { Variant } from '../src/pipeline/variants/variant.ts';
import type { ReadContext } from '../src/sources/source.ts';
import type { SentInput } from '../src/workers/inputs.ts';

const parameters = {
  ...SOURCE_PARAMETERS,
  ...VARIANT_PARAMETERS,
  ...BUNDLE_PARAMETERS,
  ...PICTURE_PARAMETERS,
  ...REPLY_PARAMETERS,
};

/** Reads each overlay once, however many variants name it. */
async function loadOverlays(exchange: Exchange, wanted: readonly Variant[], context: ReadContext) {
  const overlays = new Map<string, SentInput>();
  for (const { name, options } of wanted) {
    if (!options.overlay || overlays.has(options.overlay)) continue;
    try {
      const source = overlayOf(exchange, options);
      if (source) overlays.set(options.overlay, await exchange.services.originals.load(source, context));
    } catch (error) {
      throw inVariant(name, error);
    }
  }
  return Object.fromEntries(overlays);
}

const FILE = { type: 'string', format: 'binary' };

export const variants: Route = {
  name: 'variants',
  path: '/variants',
  methods: ['GET', 'POST'],
  summary: 'Make several outputs and their placeholders from one image',
  description:
    "The other parameters apply to every variant, under its own. The reply is a form whose first part is the JSON text `manifest`, and whose files have their variants' names; or a ZIP of the files and `manifest.json`.",
  parameters,
  givesSet: true,
  gives: {
    'multipart/form-data': {
      type: 'object',
      required: ['manifest'],
      properties: { manifest: { type: 'string' } },
      additionalProperties: FILE,
    },
    'application/zip': FILE,
  },
  async handle(exchange) {
    const { reply, services, left } = exchange;
    const { given, extras, watch, withImage } = await readImageRequest(exchange, parameters);
    const settings = presetSettingsOf(services.config);
    if (settings.presetsOnly) {
      const shaping = Object.keys(given).filter(
        (name) => name in PICTURE_PARAMETERS || (name in VARIANT_PARAMETERS && name !== 'variant'),
      );
      checkPresetsOnly(true, [...shaping, ...Object.keys(extras)]);
    }
    const wanted = variantsOf(given, settings).map((variant) => ({
      ...variant,
      options: negotiated(exchange, variant.options),
    }));
    if (extras.overlay && wanted.some(({ options }) => options.overlay))
      throw invalidParameter('Give overlay either as a part or as a parameter, not both.');
    const { set, sourceName } = await withImage(async (image, context) => {
      const overlays = await watch.time('read', () => loadOverlays(exchange, wanted, context));
      services.metrics.stages.observe({ stage: 'read' }, watch.timings.read / 1000);
      const made = await services.renderer.makeSet({ image, extras, overlays, variants: wanted }, left);
      return { set: made, sourceName: image.name };
    });
    return sendSet(reply, set, watch.timings, { ...given, sourceName });
  },
};
