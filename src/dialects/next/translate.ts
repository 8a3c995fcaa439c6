import { invalidParameter } from '../../base/errors.ts';
import {
  checkPresetsOnly,
  layered,
  type Preset,
  type PresetSettings,
  withPresets,
} from '../../delivery/presets.ts';
import { PICTURE_PARAMETERS } from '../../options/groups/picture.ts';
import { ACCESS_PARAMETERS, REPLY_PARAMETERS } from '../../options/groups/request.ts';
import type { Given, Parameters } from '../../options/parameter.ts';
import { integer, text } from '../../options/value.ts';
import { UNIVERSAL_FORMATS } from '../formats.ts';

export const NEXT_PARAMETERS = {
  url: {
    summary: 'A path in the origin, starting with `/`, or an http or https address.',
    value: text('a path or a URL'),
  },
  width: {
    ...PICTURE_PARAMETERS.width,
    summary: 'The most pixels across. It is required, unless a preset is named.',
  },
  quality: {
    aliases: ['q'],
    summary: 'The look of JPEG at this quality, whichever format is picked.',
    value: integer(1, 100),
  },
  dpl: { ...ACCESS_PARAMETERS.v, summary: "Ignored: Next.js's id of a deployment." },
  preset: REPLY_PARAMETERS.preset,
  ...ACCESS_PARAMETERS,
} satisfies Parameters;

type NextRequest = Given<typeof NEXT_PARAMETERS>;

/** Next.js always gives a width and a quality. Where only presets are taken, the width names one, such as `w640`. */
export function translateNext({ width, quality, preset }: NextRequest, settings: PresetSettings) {
  if (!width && !preset) throw invalidParameter('w must be given.');
  if (settings.presetsOnly && preset)
    checkPresetsOnly(true, [...(width ? ['w'] : []), ...(quality ? ['q'] : [])]);
  const given = settings.presetsOnly ? { preset: preset ?? [`w${width}`] } : { width, quality, preset };
  const defaults = layered<Preset>([settings.defaults ?? {}, { codec: 'auto', enlarge: false }]);
  const all: Preset = withPresets(given, { ...settings, defaults });
  return { given: all, internal: { usualFormats: all.codec === 'auto' ? UNIVERSAL_FORMATS : undefined } };
}
