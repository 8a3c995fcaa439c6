import { PICTURE_GROUPS } from '../options/groups/picture.ts';
import { REPLY_PARAMETERS } from '../options/groups/request.ts';
import { VARIANT_PARAMETERS } from '../options/groups/variants.ts';
import { SECOND_IMAGES } from '../options/second-images.ts';
import { boolean } from '../options/value.ts';
import { fileFlag, HELP_FLAG } from './command.ts';

export const FILE_FLAGS = {
  output: fileFlag('Where the image goes; `-` is standard output. It may be the input.', 'o'),
  dumpMetadata: fileFlag(
    "Writes the input's metadata as text, a tag on each line; `-` is standard output. Needs no size or `-o`.",
    'M',
  ),
  verbose: {
    short: 'v',
    summary: 'Names each step as it starts, then reports the result and the times.',
    value: boolean,
  },
  version: { summary: 'Shows the version.', value: boolean },
  ...HELP_FLAG,
};

export const EXTRA_FLAGS = Object.fromEntries(
  Object.entries(SECOND_IMAGES).map(([name, summary]) => [name, fileFlag(summary)]),
);

export const PRESET_FLAG = {
  preset: {
    ...REPLY_PARAMETERS.preset,
    placeholder: 'NAMES',
    summary: 'Sets of parameters from `TRUESIZE_PRESETS`. A later one wins, and flags win over all.',
  },
};

const { Size: size } = PICTURE_GROUPS;

/** Over HTTP `overlay` is an address. Here it is a file, like the other second images. */
const { overlay: _address, ...placing } = PICTURE_GROUPS.Overlay;

export const SIZIMG_GROUPS = {
  Files: FILE_FLAGS,
  ...PICTURE_GROUPS,
  Size: { ...size, percent: { ...size.percent, short: '%' } },
  Overlay: placing,
  'Second images': EXTRA_FLAGS,
  Presets: PRESET_FLAG,
};

const { Output: output } = PICTURE_GROUPS;

export const EXISTING_FLAGS = {
  overwrite: {
    summary: "With `-o FOLDER`, lets a result replace a file in its input's own folder.",
    value: boolean,
  },
  skipExisting: { summary: 'Leaves out inputs whose outputs are there and newer.', value: boolean },
};

export const CONVERT_GROUPS = {
  ...SIZIMG_GROUPS,
  Files: {
    output: { ...fileFlag('A file, a folder, or `-` for standard output.', 'o'), placeholder: 'PATH' },
    ...EXISTING_FLAGS,
    verbose: FILE_FLAGS.verbose,
    ...HELP_FLAG,
  },
  Variants: {
    ...VARIANT_PARAMETERS,
    variant: {
      ...VARIANT_PARAMETERS.variant,
      summary: 'One output, written as a preset is. It may be repeated.',
    },
  },
  Output: {
    ...output,
    codec: {
      ...output.codec,
      summary: "The output format. Default: by the file's extension, or else the input's.",
      default: undefined,
    },
  },
};
