import { attempt } from '../base/attempt.ts';
import { readTiffHeader } from '../containers/ifd.ts';
import { BLOCK_NAMES, type BlockName, MAX_BLOCK_BYTES, type MetadataBlocks } from './blocks.ts';
import type { Changes } from './changes.ts';
import { correctExif } from './exif/correct.ts';
import { readExif } from './exif/read.ts';
import { writeExif } from './exif/write.ts';
import { profileTags } from './icc.ts';
import { correctIptc, readIptc, writeIptc } from './iptc.ts';
import { geometryForTags } from './orientation.ts';
import { panoramaProperties, type SafeMode, safeDatasets, safeExif, safeProperties } from './safe.ts';
import { correctXmp } from './xmp/correct.ts';
import { readXmp } from './xmp/read.ts';
import { packetOf, type XmpNode } from './xmp/tree.ts';
import { writeXmp } from './xmp/write.ts';

interface CarryOptions extends Changes {
  readonly mode: 'none' | 'all' | SafeMode;
  /** Keeps GPano even where the mode is `none`. */
  readonly keepPanorama: boolean;
}

interface Carried {
  readonly blocks: MetadataBlocks;
  /** Blocks that were asked for, but were lost in whole or in part because they are damaged or too large. */
  readonly dropped: readonly BlockName[];
}

/** `block` is absent if nothing in the source's block is to stay. */
interface Outcome {
  readonly block?: Uint8Array;
  readonly whole: boolean;
}

type Carrier = (block: Uint8Array, options: CarryOptions, source: MetadataBlocks) => Outcome;

function chosenProperties(packet: XmpNode, { mode, keepPanorama }: CarryOptions): XmpNode[] {
  if (mode === 'all') return packet.children;
  const panorama = mode === 'safe' || keepPanorama ? panoramaProperties(packet) : [];
  return [...(mode === 'none' ? [] : safeProperties(packet, mode)), ...panorama];
}

const CARRIERS: Record<BlockName, Carrier> = {
  exif(block, options, { icc }) {
    const source = readExif(readTiffHeader(block));
    const exif = options.mode === 'all' ? source : safeExif(source, options.mode as SafeMode);
    const whole = source.whole || options.mode !== 'all';
    return {
      block: exif && writeExif(correctExif(exif, options, options.keepProfile && icc !== undefined)),
      whole,
    };
  },
  xmp(_, options, blocks) {
    const source = readXmp(blocks);
    if (!source) return { whole: false };
    const packet = packetOf(chosenProperties(source.packet, options));
    correctXmp(packet, options);
    const whole = source.whole || options.mode === 'none';
    return { block: packet.children.length > 0 ? writeXmp(packet) : undefined, whole };
  },
  iptc(block, { mode, geometry }) {
    const { datasets, whole } = readIptc(block);
    const kept = correctIptc(
      mode === 'all' ? datasets : safeDatasets(datasets, mode as SafeMode),
      geometry.output,
    );
    return { block: kept.length > 0 ? writeIptc(kept) : undefined, whole };
  },
  icc: (block) => (profileTags(block) ? { block, whole: true } : { whole: false }),
};

function isWanted(name: BlockName, { mode, keepPanorama, keepProfile }: CarryOptions): boolean {
  if (name === 'icc') return keepProfile;
  return mode !== 'none' || (name === 'xmp' && keepPanorama);
}

/** The source's metadata, chosen by mode and made true of the output. Never throws. */
export function carryMetadata(source: MetadataBlocks, options: CarryOptions): Carried {
  const blocks: Partial<Record<BlockName, Uint8Array>> = {};
  const dropped: BlockName[] = [];
  const wanted = BLOCK_NAMES.filter((name) => isWanted(name, options));
  if (wanted.length === 0) return { blocks, dropped };
  const changes = { ...options, geometry: geometryForTags(options.geometry, source) };
  for (const name of wanted) {
    const original = source[name];
    if (!original && !source.unreadable?.includes(name)) continue;
    const outcome = original && attempt(() => CARRIERS[name](original, changes, source));
    const fits = (outcome?.block?.length ?? 0) <= MAX_BLOCK_BYTES;
    if (outcome?.block && fits) blocks[name] = outcome.block;
    if (!outcome?.whole || !fits) dropped.push(name);
  }
  return { blocks, dropped };
}
