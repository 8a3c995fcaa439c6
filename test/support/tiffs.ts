import { numberEntry, writeIfd, writeTiffHeader } from '../../src/containers/ifd.ts';

/** A one-page TIFF of these tags, by number. Its strips (or tiles, given tag 322) start at byte 8. */
export function tiffOf(tags, blocks, order = 'little') {
  const data = blocks.map((block) => Buffer.from(block));
  const offsets = data.map((_, i) => 8 + Buffer.concat(data.slice(0, i)).length);
  const [offsetsTag, lengthsTag] = tags[322] ? [324, 325] : [273, 279];
  const all = { [offsetsTag]: offsets, [lengthsTag]: data.map(({ length }) => length), ...tags };
  const entries = Object.entries(all).map(([tag, values]) =>
    numberEntry(Number(tag), 'long', [values].flat(), order),
  );
  const body = Buffer.concat(data);
  const at = 8 + body.length + (body.length % 2);
  return Buffer.concat([
    writeTiffHeader(at, order),
    Buffer.concat([body], at - 8),
    writeIfd(entries, at, order),
  ]);
}
