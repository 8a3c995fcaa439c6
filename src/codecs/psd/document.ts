import { damaged } from '../../base/errors.ts';
import type { Size } from '../../base/raster.ts';
import { ByteReader } from '../../bytes/byte-reader.ts';
import { type Resource, readResources } from '../../metadata/photoshop-resources.ts';
import { checkSize } from '../shared/sizes.ts';

export const FORMAT = 'Photoshop';
export const SIGNATURE = '8BPS';
export const HEADER_SIZE = 26;

export const MODE = {
  bitmap: 0,
  grey: 1,
  indexed: 2,
  rgb: 3,
  cmyk: 4,
  multichannel: 7,
  duotone: 8,
  lab: 9,
} as const;

export const RESOURCE = {
  resolution: 1005,
  alphaNames: 1006,
  oldDisplayInfo: 1007,
  transparentIndex: 1047,
  alphaIdentifiers: 1053,
  versionInfo: 1057,
  displayInfo: 1077,
} as const;

const MOST_CHANNELS = 56 + 1;

/** A file's five sections. */
export interface PsdDocument extends Size {
  /** A PSB file, where several lengths are twice as wide. */
  readonly large: boolean;
  readonly planes: number;
  readonly depth: number;
  readonly mode: number;
  readonly colourTable: Buffer;
  readonly resources: readonly Resource[];
  readonly layers: Buffer;
  readonly composite: Buffer;
}

export const readLength = (reader: ByteReader, large: boolean): number =>
  large ? reader.u64() : reader.u32();

export function readDocument(bytes: Buffer): PsdDocument {
  const file = new ByteReader(bytes, FORMAT).skip(SIGNATURE.length);
  const large = file.u16() === 2;
  const planes = file.skip(6).u16();
  const height = file.u32();
  const width = file.u32();
  const depth = file.u16();
  const mode = file.u16();
  checkSize(FORMAT, { width, height });
  if (planes < 1 || planes > MOST_CHANNELS) throw damaged(FORMAT, `it has ${planes} channels`);
  const depths =
    mode === MODE.bitmap
      ? [1]
      : mode === MODE.indexed
        ? [8]
        : mode === MODE.rgb || mode === MODE.grey
          ? [8, 16, 32]
          : [8, 16];
  if (!depths.includes(depth)) throw damaged(FORMAT, `${depth} bits a sample do not go with its colour mode`);
  return {
    width,
    height,
    large,
    planes,
    depth,
    mode,
    colourTable: file.bytes(file.u32()),
    resources: readResources(file.bytes(file.u32())),
    layers: file.bytes(readLength(file, large)),
    composite: file.bytes(file.remaining),
  };
}

/** A resource that has at least `length` bytes. */
export function findResource({ resources }: PsdDocument, id: number, length = 0): ByteReader | undefined {
  const found = resources.find((resource) => resource.id === id && resource.data.length >= length);
  return found && new ByteReader(found.data, FORMAT);
}
