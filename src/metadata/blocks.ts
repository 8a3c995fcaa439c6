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
}

export type BlockName = keyof MetadataBlocks;

/** A finished file with metadata added, and the blocks for which it had no place. */
export interface Embedded {
  readonly bytes: Uint8Array;
  readonly dropped: readonly BlockName[];
}

/** Pixels per inch. */
export interface Density {
  readonly x: number;
  readonly y: number;
}
