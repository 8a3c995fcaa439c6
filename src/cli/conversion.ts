import { loadConfig } from '../config.ts';
import { withPresets } from '../delivery/presets.ts';
import { variantsOf } from '../delivery/variant-set.ts';
import { PICTURE_PARAMETERS } from '../options/groups/picture.ts';
import { VARIANT_PARAMETERS } from '../options/groups/variants.ts';
import { type Options, resolveOptions, SIZE_PARAMETERS } from '../options/options.ts';
import { parseParameters, warningsFor } from '../options/parse.ts';
import type { Variant } from '../pipeline/variants/variant.ts';
import type { Arguments } from './command.ts';
import { EXISTING_FLAGS, EXTRA_FLAGS, FILE_FLAGS, PRESET_FLAG } from './convert-flags.ts';
import { isStandardInput } from './input.ts';
import { isStandardOutput } from './output.ts';
import { warn } from './report.ts';
import { checkingUsage, UsageError } from './usage-error.ts';

/** What a conversion's arguments ask for, checked as far as can be done without the files. */
export interface Conversion {
  /** Absent when the channels make the image. */
  readonly input?: string;
  readonly extras: readonly (readonly [name: string, path: string])[];
  readonly output?: string;
  readonly dump?: string;
  readonly verbose: boolean;
  /** A flag or a preset gives the format. */
  readonly namesCodec: boolean;
  readonly options: Options;
  /** Present where the input gives a set of outputs. */
  readonly variants?: readonly Variant[];
}

type Flagged = Omit<Conversion, 'options'> & { readonly overlay?: string };

export function checkInputs({ input, extras, dump, overlay }: Flagged, operands: readonly string[]): void {
  if (overlay && !extras.some(([name]) => name === 'overlay'))
    throw new UsageError(
      "The preset's overlay is an address, which only the service reads: give --overlay FILE.",
    );
  const fromChannels = !dump && extras.some(([name]) => name !== 'overlay');
  if (input === undefined && !fromChannels) throw new UsageError('There is no input file.');
  if ([...operands, ...extras.map(([, path]) => path)].filter(isStandardInput).length > 1)
    throw new UsageError('Only one image can come from standard input.');
}

function checkOutputs({ output, dump, options }: Conversion): void {
  const sized = [...SIZE_PARAMETERS.flat(), 'percentages' as const].some(
    (name) => options[name] !== undefined,
  );
  if (!output) {
    if (sized || !dump)
      throw new UsageError('There is no output file: give -o FILE, or -o - for standard output.');
    return;
  }
  if (!sized) throw new UsageError('A size is required: give -w, -h or -%. To keep the size, give -% 100.');
  if (dump && isStandardOutput(dump) && isStandardOutput(output))
    throw new UsageError('-o and -M cannot both go to standard output.');
  checkStandardOutput(output);
}

export function checkStandardOutput(output: string): void {
  if (isStandardOutput(output) && process.stdout.isTTY)
    throw new UsageError('Standard output is a terminal: redirect it, or give -o FILE.');
}

/** Reads the flags but does not resolve the options, since `convert` may choose a different format for each file. */
export function readFlags({ pairs, operands }: Arguments) {
  const flags = {
    ...PICTURE_PARAMETERS,
    ...FILE_FLAGS,
    ...EXTRA_FLAGS,
    ...PRESET_FLAG,
    ...EXISTING_FLAGS,
    ...VARIANT_PARAMETERS,
  };
  const presets = loadConfig({ TRUESIZE_PRESETS: process.env.TRUESIZE_PRESETS }).TRUESIZE_PRESETS;
  const given = checkingUsage(() => withPresets(parseParameters(flags, pairs), { presets }));
  warningsFor(flags, pairs).forEach(warn);
  // Paths come from the raw pairs, since parsing trims a value and a file's name may start or end with a space.
  const pathOf = (flag: string) => pairs.find(([name, value]) => name === flag && value !== '')?.[1];
  const flagged: Flagged = {
    input: operands.at(0),
    extras: Object.keys(EXTRA_FLAGS).flatMap((name) => {
      const path = pathOf(name);
      return path ? [[name, path] as const] : [];
    }),
    output: pathOf('output'),
    dump: pathOf('dumpMetadata'),
    verbose: given.verbose ?? false,
    namesCodec: (given.codec ?? given.codecs) !== undefined,
    overlay: given.overlay,
  };
  const isSet = Object.keys(VARIANT_PARAMETERS).some((name) => name in given);
  const withCodec = (codec?: string): Conversion => ({
    ...flagged,
    options: checkingUsage(() => resolveOptions({ codec, ...given })),
    variants: isSet ? checkingUsage(() => variantsOf({ codec, ...given }, { presets })) : undefined,
  });
  return {
    ...flagged,
    overwrite: given.overwrite ?? false,
    skipExisting: given.skipExisting ?? false,
    withCodec,
  };
}

/** Reads the arguments of the form that has no command, as sizimg took them. */
export function readConversion(typed: Arguments): Conversion {
  const { operands } = typed;
  const conversion = readFlags(typed).withCodec();
  if (conversion.variants) throw new UsageError('A set of variants needs truesize convert.');
  if (operands.length > 1) {
    const names = operands.map((operand) => JSON.stringify(operand)).join(', ');
    throw new UsageError(
      `Give one input file, not ${names}. The output file comes after -o. For many, use truesize convert.`,
    );
  }
  checkInputs(conversion, operands);
  checkOutputs(conversion);
  return conversion;
}
