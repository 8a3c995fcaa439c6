/** Metadata as it travels between formats, each block without its container's wrapping. */
export interface MetadataBlocks {
  /** A TIFF structure, starting at its byte-order mark. */
  readonly exif?: Uint8Array;
  /** An XMP packet. */
  readonly xmp?: Uint8Array;
  /** IPTC-IIM datasets, starting at the first 0x1C marker. */
  readonly iptc?: Uint8Array;
  /** An ICC profile. */
  readonly icc?: Uint8Array;
  /** The second packet of a source JPEG whose XMP outgrew one segment. */
  readonly extendedXmp?: Uint8Array;
  /** The blocks that a source has, but that are too damaged or too large to unwrap. */
  readonly unreadable?: readonly BlockName[];
  /** The source's reader converts the pixels to sRGB itself, and so does not give their profile. */
  readonly profileApplied?: boolean;
}

export const BLOCK_NAMES = ['exif', 'xmp', 'iptc', 'icc'] as const;

export type BlockName = (typeof BLOCK_NAMES)[number];

/** The names by which a reply lists what was asked for but could not be carried. */
export type DroppedName = BlockName | 'gainmap';

/** The names of the blocks that a format has no place for. */
export const blocksOtherThan = (blocks: MetadataBlocks, ...kept: BlockName[]): BlockName[] =>
  BLOCK_NAMES.filter((name) => blocks[name] && !kept.includes(name));

/** No block is unwrapped, inflated or written past this size. */
export const MAX_BLOCK_BYTES = 16 * 2 ** 20;

/** A finished file with metadata added. `dropped` names the blocks for which it had no room, in whole or in part. */
export interface Embedded {
  readonly bytes: Uint8Array;
  readonly dropped: readonly DroppedName[];
}

/** Pixels per inch. */
export interface Density {
  readonly x: number;
  readonly y: number;
}
