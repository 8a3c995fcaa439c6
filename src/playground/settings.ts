import { CODECS } from '../codecs/registry.ts';
import { PICTURE_GROUPS } from '../options/groups/picture.ts';
import { SIZE_PARAMETERS } from '../options/options.ts';
import type { Parameter } from '../options/parameter.ts';
import { SECOND_IMAGES } from '../options/second-images.ts';

/** The schema lists every spelling, and a menu wants one for each meaning: the first. */
function choicesOf({ value }: Parameter): string[] | undefined {
  const spellings = value.schema.enum?.map(String);
  const meanings = spellings?.map((spelling) => JSON.stringify(value.parse(spelling)));
  return spellings?.filter((_, i) => meanings?.indexOf(meanings[i]) === i);
}

function controlFor([name, parameter]: [string, Parameter]) {
  const { summary, value, aliases = [] } = parameter;
  const short = aliases.find((alias) => alias.length <= 3) ?? name;
  const { oneOf, ...schema } = value.schema;
  const asText = oneOf && {
    type: 'string',
    examples: oneOf.flatMap((each) => each.enum ?? []),
  };
  return {
    name,
    short,
    aliases,
    summary,
    default: parameter.default,
    ...schema,
    ...asText,
    enum: choicesOf(parameter),
  };
}

/** What the page builds its form from. */
export const settingsFor = (locked: boolean) => ({
  locked,
  groups: Object.entries(PICTURE_GROUPS).map(([title, parameters]) => ({
    title,
    controls: Object.entries<Parameter>(parameters).map(controlFor),
  })),
  sizes: SIZE_PARAMETERS,
  extras: Object.entries(SECOND_IMAGES).map(([name, summary]) => ({ name, summary, type: 'file' })),
  formats: CODECS.map(({ title, mediaType, extensions }) => ({ title, mediaType, extension: extensions[0] })),
});
