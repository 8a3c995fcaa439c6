import { numberEntry, writeIfd, writeTiffHeader } from '../../../src/containers/ifd.ts';
import { bytes, le16, le32 } from '../../support/bytes.ts';

const SLOT = 1024;

const entryOf = ([tag, value]) =>
  value.type ? { tag: Number(tag), ...value } : numberEntry(Number(tag), 'long', [value].flat(), 'little');

/** A chain of directories, each of `tags`, a `strip` and perhaps `subs`. `end` is the last one's link. */
export function tiffTree(chain, end = 0) {
  const all = chain.flatMap((page) => [page, ...(page.subs ?? [])]);
  const placeOf = (page) => 8 + SLOT * all.indexOf(page);
  const directories = all.map((page, i) => {
    const start = 8 + SLOT * all.length + bytes(all.slice(0, i).map(({ strip }) => strip)).length;
    const tags = {
      273: start,
      279: bytes(page.strip).length,
      ...(page.subs && { 330: page.subs.map(placeOf) }),
      ...page.tags,
    };
    const table = Buffer.concat([writeIfd(Object.entries(tags).map(entryOf), placeOf(page), 'little')], SLOT);
    const next = chain[chain.indexOf(page) + 1];
    if (chain.includes(page)) table.set(le32(next ? placeOf(next) : end), 2 + 12 * Object.keys(tags).length);
    return table;
  });
  return bytes(
    writeTiffHeader(8, 'little'),
    directories,
    all.map(({ strip }) => strip),
  );
}

export const flatRgb = (width, height, colour, tags = {}) => ({
  tags: { 256: width, 257: height, 258: [8, 8, 8], 262: 2, 277: 3, ...tags },
  strip: Buffer.alloc(width * height * 3, Buffer.from(colour)),
});

const asBytes = (...values) => ({ type: 1, count: values.length, value: bytes(values) });

/** A DNG of 64 by 48 pixels, red on the left and blue on the right, behind a green thumbnail. */
export function dngOf({ tags = {}, previews = [], sensor = {} } = {}) {
  const [width, height] = [64, 48];
  const isLit = (x, y) => (x < width / 2 ? x % 2 === 0 && y % 2 === 0 : x % 2 === 1 && y % 2 === 1);
  const mosaic = Array.from({ length: width * height }, (_, i) =>
    isLit(i % width, Math.floor(i / width)) ? 40_000 : 2000,
  );
  const pattern = { 33421: { type: 3, count: 2, value: le16(2, 2) }, 33422: asBytes(0, 1, 1, 2) };
  const main = {
    tags: { 254: 0, 256: width, 257: height, 258: 16, 259: 1, 262: 32803, 277: 1, ...pattern },
    strip: le16(...mosaic),
    ...sensor,
  };
  const thumbnail = flatRgb(16, 12, [0, 255, 0], { 254: 1, 50706: asBytes(1, 4, 0, 0), ...tags });
  return tiffTree([
    { ...thumbnail, subs: [...previews.map((strip) => ({ tags: { 254: 1, 259: 7, 262: 6 }, strip })), main] },
  ]);
}
