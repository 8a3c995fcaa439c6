import { bytesOf } from '../base/raster.ts';
import { CODECS, findCodec, hasExtension } from '../codecs/registry.ts';
import { type Command, shortOf } from './command.ts';
import { type Conversion, readConversion } from './conversion.ts';
import { convertFile } from './convert-file.ts';
import { SIZIMG_GROUPS } from './convert-flags.ts';
import { readInput } from './input.ts';
import { isSameFile, isStandardOutput } from './output.ts';
import { UsageError } from './usage-error.ts';

/** Refuses to write the metadata over an image, since `truesize -M photo.jpg …` is an easy slip. */
async function checkDumpPath({ dump, input, output, extras }: Conversion): Promise<void> {
  if (!dump || isStandardOutput(dump)) return;
  if (CODECS.some((codec) => hasExtension(codec, dump)))
    throw new UsageError(
      `-M writes text, and ${JSON.stringify(dump)} is an image's name. To see the text, give -M -.`,
    );
  for (const image of [input, output, ...extras.map(([, path]) => path)]) {
    if (image && (await isSameFile(image, dump)))
      throw new UsageError(`-M would write its text over the image ${JSON.stringify(image)}.`);
  }
}

/** Refuses to replace the input with a file in the default format, which would silently lose its alpha and its depth. */
async function checkReplacement({ input, output, options, namesCodec }: Conversion): Promise<void> {
  if (namesCodec || !input || !output || isStandardOutput(output) || !(await isSameFile(input, output)))
    return;
  const { bytes, name } = await readInput(input);
  const codec = findCodec(bytesOf(bytes), name);
  if (!codec || codec.name === options.codec) return;
  const keep = codec.writer ? `-c ${codec.name} to keep its format, or ` : '';
  throw new UsageError(
    `${JSON.stringify(input)} is ${codec.title}, and would be replaced with a JPEG. Give ${keep}-c jpeg if that is meant.`,
  );
}

/** The form without a command. */
export const sizimg: Command = {
  usage: `Usage: truesize convert INPUT... -o FILE|FOLDER [FLAGS]   Convert files or folders.
       truesize tiles FILE -o FOLDER [FLAGS]              Cut a sphere into tiles for a viewer.
       truesize serve [FLAGS]                             Start the HTTP service.
       truesize sign URL [FLAGS]                          Sign a URL for the service.
       truesize INPUT -M -                                List an image's metadata.
       truesize INPUT -o OUTPUT SIZE [FLAGS]              Resize an image as sizimg does.

In the last form, SIZE is -w, -h, both, or -%, and the output is JPEG unless -c says otherwise.
INPUT may be - for standard input.

  truesize convert photos -o small -w 640
  truesize sphere.tif -o sphere.png -c png -% 25 -p hwvp -m`,
  groups: SIZIMG_GROUPS,
  isMain: (flag) => shortOf(flag) !== undefined,
  async run(typed) {
    const conversion = readConversion(typed);
    await checkDumpPath(conversion);
    await checkReplacement(conversion);
    await convertFile(conversion);
  },
};
