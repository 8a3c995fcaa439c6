import { maxSample, type Raster } from '../../base/raster.ts';
import { ByteWriter } from '../../bytes/byte-writer.ts';
import { rowOf } from '../../packing/pixel-formats.ts';
import { gatherPlane } from '../../packing/planes.ts';
import { compressRuns } from '../../packing/runs.ts';
import { HEADER_SIZE, MAGIC, SGI_RUNS, STORAGE } from './format.ts';

export function writeSgi(raster: Raster): Uint8Array {
  const { width, height, channels, data } = raster;
  const size = data.BYTES_PER_ELEMENT;
  const tableSize = height * channels * 4;
  const file = new ByteWriter().latin1(MAGIC).u8(STORAGE.runLength, size);
  file.u16(channels === 1 ? 2 : 3, width, height, channels).u32(0, maxSample(data));
  file.align(HEADER_SIZE).zeros(2 * tableSize);
  const [starts, lengths] = [new ByteWriter(), new ByteWriter()];
  for (let c = 0; c < channels; c++) {
    for (let y = height - 1; y >= 0; y--) {
      const runs = compressRuns(SGI_RUNS, gatherPlane(rowOf(raster, y), c, channels), {
        unit: size,
        controlSize: size,
      });
      starts.u32(file.length);
      lengths.u32(runs.length + size);
      file.bytes(runs).zeros(size);
    }
  }
  file.written.set(starts.bytes(lengths.written).written, HEADER_SIZE);
  return file.written;
}
