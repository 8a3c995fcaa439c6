import assert from 'node:assert/strict';
import { DOMParser, onErrorStopParsing } from '@xmldom/xmldom';
import { readMatrixProfile } from '../../../src/colour/matrix-profile.ts';
import type { BlockName } from '../../../src/metadata/blocks.ts';
import { embedInPng } from '../../../src/metadata/containers/png.ts';
import { describeBlocks } from '../../../src/metadata/describe/describe.ts';
import { FORMATS } from '../../../test/metadata/formats.ts';
import { carry, geometryOf } from '../../../test/metadata/samples.ts';
import { toSharp } from '../../../test/support/images.ts';
import { describeChecked, transformChecked } from '../jobs.ts';
import { randomOptions } from '../parameters.ts';
import type { Random } from '../random.ts';
import { outcomeOf, type Target } from '../run.ts';
import { BLOCKS, EXIF, ICC, IPTC, XMP } from '../seeds/metadata.ts';
import { sample } from '../seeds/written.ts';

// A block is mutated by itself and wrapped afterwards, so no container's checksum or compression shields it.

const PICTURES = await Promise.all(
  (['rgb8', 'rgba16', 'grey8'] as const).map((layout) => toSharp(sample(layout)).png().toBuffer()),
);

const CONTAINERS = await Promise.all(
  Object.entries(FORMATS).map(async ([format, { embed }]) => ({
    embed,
    file: await toSharp(sample('rgb8')).toFormat(format).toBuffer(),
  })),
);

/** Escaping and hex make text longer, and a few mandatory tags are added. More than that is amplification. */
const mostBytesFrom = (block: Buffer): number => 50_000 + 8 * block.length;

function checkPacket(packet: Uint8Array, source: Uint8Array): void {
  const xml = Buffer.from(packet).toString();
  const before = Buffer.from(source).toString('latin1').replaceAll('\0', '');
  if (!/NaN|Infinity/.test(before)) assert.doesNotMatch(xml, /NaN|Infinity/);
  new DOMParser({ onError: onErrorStopParsing }).parseFromString(xml, 'text/xml');
}

async function checkBlock(name: BlockName, block: Buffer, random: Random): Promise<void> {
  const blocks = { ...(random.oneIn(3) && BLOCKS), [name]: block };
  const geometry = geometryOf([24, 12], [20, 10], { orientation: 1 + random.below(8) });
  const carried = carry(blocks, geometry, { mode: random.pick(['all', 'all', 'safe']) }).blocks;
  if (carried.xmp) checkPacket(carried.xmp, blocks.xmp);
  const { embed, file } = random.pick(CONTAINERS);
  assert(embed(file, carried).bytes.length < mostBytesFrom(block), 'The block has swollen.');
  assert(
    JSON.stringify(await describeBlocks(blocks)).length < mostBytesFrom(block),
    'The description has swollen.',
  );

  if (name !== 'icc' && random.oneIn(2)) return;
  const picture = embedInPng(random.pick(PICTURES), blocks).bytes;
  // The picture is sound, and damaged metadata is no reason to refuse it.
  assert.equal(await outcomeOf(() => describeChecked(picture)), 'result');
  assert.notEqual(await outcomeOf(() => transformChecked(picture, randomOptions(random))), 'damaged_image');
}

export const BLOCK_TARGETS = Object.entries({ exif: EXIF, xmp: XMP, iptc: IPTC, icc: ICC }).map(
  ([name, seeds]): Target => ({
    name,
    kind: name === 'xmp' ? 'text' : 'binary',
    seeds: () => seeds,
    parse: async (block) => (name === 'icc' ? readMatrixProfile(block) : carry({ [name]: block })),
    check: (block, random) => checkBlock(name as BlockName, block, random),
  }),
);
