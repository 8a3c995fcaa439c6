import type { Timings } from '../base/stopwatch.ts';
import { CODECS, codecNamed, hasExtension } from '../codecs/registry.ts';
import type { EncodedImage } from '../pipeline/result.ts';

/** Prints a message, after clearing the line of any progress bar. */
export const report = (text: string): void => console.error(process.stderr.isTTY ? `\r\x1b[K${text}` : text);

export const warn = (text: string): void => report(`truesize: warning: ${text}`);

const titleOf = ({ format }: EncodedImage): string => codecNamed(format)?.title ?? format;

function extensionWarning(picture: EncodedImage, path: string): string[] {
  const implied = CODECS.find((codec) => hasExtension(codec, path));
  if (!implied || implied.mediaType === picture.mediaType) return [];
  const advice = implied.writer
    ? `Give -c ${implied.name} for ${implied.title}.`
    : `truesize does not write ${implied.title}.`;
  return [`${JSON.stringify(path)} holds ${titleOf(picture)}, whatever its extension says. ${advice}`];
}

export function warningsAbout(picture: EncodedImage, path: string): string[] {
  const { dropped, warnings = [] } = picture;
  const lost = dropped.length > 0 ? [`This metadata could not be carried: ${dropped.join(', ')}.`] : [];
  return [...extensionWarning(picture, path), ...warnings, ...lost];
}

export const summaryOf = (picture: EncodedImage): string =>
  `${picture.width} x ${picture.height} ${titleOf(picture)}, ${picture.bytes.length} bytes${picture.rawFormat ? `, read by --raw ${picture.rawFormat}` : ''}`;

export const timingLines = (timings: Timings): string[] =>
  Object.entries(timings).map(
    ([step, milliseconds]) => `${step.padEnd(9)}${milliseconds.toFixed(1).padStart(9)} ms`,
  );
