import { bytesOf, hasAlpha, isGrey, maxSample, type Raster } from '../../base/raster.ts';
import { toFixedPoint } from '../../bytes/big-endian.ts';
import { ByteWriter } from '../../bytes/byte-writer.ts';
import type { Density, Embedded, MetadataBlocks } from '../../metadata/blocks.ts';
import { type Resource, resourcesFromBlocks, writeResources } from '../../metadata/photoshop-resources.ts';
import { packBits } from '../../packing/packbits.ts';
import { rowOf } from '../../packing/pixel-formats.ts';
import { gatherPlane } from '../../packing/planes.ts';
import { HEADER_SIZE, MODE, RESOURCE, SIGNATURE } from './document.ts';
import { CHANNEL, NORMAL_BLENDING } from './layer-records.ts';
import { COMPRESSION } from './rows.ts';

const LAYER_NAME = '\x07Layer 1';
const INCHES = 1;

/** Deep samples are left raw, as Photoshop leaves them: runs of bytes are rare there. */
function writePlanes(file: ByteWriter, raster: Raster, planes: readonly number[]): void {
  const packed = raster.data.BYTES_PER_ELEMENT === 1;
  let sizeAt = file.u16(packed ? COMPRESSION.packBits : COMPRESSION.raw).length;
  if (packed) file.zeros(planes.length * raster.height * 2);
  for (const c of planes) {
    for (let y = 0; y < raster.height; y++) {
      const plain = gatherPlane(rowOf(raster, y), c, raster.channels);
      const stored = packed ? packBits(plain) : plain;
      file.bytes(stored);
      if (packed) sizeAt = file.written.writeUInt16BE(stored.length, sizeAt);
    }
  }
}

/** Only a layer can be transparent in Photoshop. The count of -1 says that the composite is, too. */
function writeLayer(file: ByteWriter, raster: Raster): void {
  const { width, height, channels } = raster;
  const start = file.u16(0xffff).u32(0, 0, height, width).u16(channels).length;
  for (let c = 0; c < channels; c++) file.u16(c < channels - 1 ? c : CHANNEL.transparency & 0xffff).u32(0);
  file.latin1(NORMAL_BLENDING).u8(255, 0, 0, 0);
  // No mask and no blending ranges.
  file.section(() => file.u32(0, 0).latin1(LAYER_NAME));
  for (let c = 0; c < channels; c++) {
    const planeAt = file.length;
    writePlanes(file, raster, [c]);
    file.written.writeUInt32BE(file.length - planeAt, start + c * 6 + 2);
  }
  file.zeros((file.length - start) % 2);
}

/** Readers expect the colours of a transparent composite to have been laid over white. */
function overWhite(raster: Raster): Raster {
  const { channels } = raster;
  const max = maxSample(raster.data);
  const data = raster.data instanceof Uint16Array ? raster.data.slice() : new Uint8Array(raster.data);
  for (let at = channels - 1; at < data.length; at += channels) {
    if (data[at] === max) continue;
    for (let i = at - channels + 1; i < at; i++) data[i] = max - ((max - data[i]) * data[at]) / max + 0.5;
  }
  return { ...raster, data };
}

function resolution({ x, y }: Density): Resource {
  const info = new ByteWriter();
  for (const dpi of [x, y]) info.u32(toFixedPoint(dpi)).u16(INCHES, INCHES);
  return { id: RESOURCE.resolution, data: info.written };
}

export function writePsd(raster: Raster, density?: Density): Uint8Array {
  const { width, height, channels, data } = raster;
  const file = new ByteWriter().latin1(SIGNATURE).u16(1).zeros(6).u16(channels).u32(height, width);
  file.u16(data.BYTES_PER_ELEMENT * 8, isGrey(channels) ? MODE.grey : MODE.rgb).u32(0);
  file.section(() => file.bytes(writeResources(density ? [resolution(density)] : [])));
  file.section(() => {
    if (!hasAlpha(channels)) return;
    file.section(() => writeLayer(file, raster));
    // No global mask.
    file.u32(0);
  });
  writePlanes(file, hasAlpha(channels) ? overWhite(raster) : raster, [...Array(channels).keys()]);
  return file.written;
}

export function embedInPsd(file: Uint8Array, blocks: MetadataBlocks): Embedded {
  // The colour table between the header and the resources is empty in every file of ours.
  const lengthAt = HEADER_SIZE + 4;
  const length = bytesOf(file).readUInt32BE(lengthAt);
  const added = writeResources(resourcesFromBlocks(blocks));
  const end = lengthAt + 4 + length;
  const bytes = Buffer.concat([file.subarray(0, end), added, file.subarray(end)]);
  bytes.writeUInt32BE(length + added.length, lengthAt);
  return { bytes, dropped: [] };
}
