import type { Config } from '../config.ts';
import { checkHonoured, checkPresetsOnly, type PresetSettings, withPresets } from '../delivery/presets.ts';
import { ACCESS_PARAMETERS, REPLY_PARAMETERS, SOURCE_PARAMETERS } from '../options/groups/request.ts';
import type { Given, Pairs, Parameters } from '../options/parameter.ts';
import { parseParameters, warningsFor } from '../options/parse.ts';
import { limitLifetime } from './access.ts';
import { warn } from './image-reply.ts';
import type { Exchange } from './route.ts';

type Common = Given<typeof ACCESS_PARAMETERS & typeof REPLY_PARAMETERS>;

export const presetSettingsOf = (config: Config): PresetSettings => ({
  presets: config.TRUESIZE_PRESETS,
  defaults: config.TRUESIZE_DEFAULTS,
  presetsOnly: config.TRUESIZE_PRESETS_ONLY,
});

const changesPicture = (name: string): boolean => !(name in SOURCE_PARAMETERS || name in REPLY_PARAMETERS);

/** Refuses an expired URL. Only `expires` is looked at, so that this can come before an upload is read. */
export function checkExpiry({ request }: Exchange): void {
  const pairs = request.pairs.filter(([name]) => name === 'expires');
  limitLifetime(request, parseParameters(ACCESS_PARAMETERS, pairs).expires);
}

/** Reads a request's parameters. On a route that gives an image, presets and the configured defaults fill in the rest. */
export function readParameters<P extends Parameters>(
  { route, request, reply, services: { config } }: Exchange,
  parameters: P,
  pairs: Pairs = request.pairs,
): Given<P> {
  const given: Given<P> & Common = parseParameters(parameters, pairs);
  limitLifetime(request, given.expires);
  warn(reply, warningsFor(parameters, pairs));
  if (route.gives !== 'image') return given;
  if (config.TRUESIZE_PRESETS_ONLY)
    checkPresetsOnly(!!given.preset, Object.keys(given).filter(changesPicture));
  const settings = presetSettingsOf(config);
  if (!route.sourceless) checkHonoured(given.preset ?? [], parameters, settings);
  return withPresets(given, settings);
}
