import { damaged } from '../../base/errors.ts';
import { maxSample, SAMPLE_TYPES, type Samples, sampleTypeOf } from '../../base/raster.ts';
import { scatterPlane } from '../../packing/planes.ts';
import { FORMAT, type PsdDocument } from './document.ts';
import { type Box, CHANNEL, type Layer } from './layer-records.ts';
import { openRows } from './rows.ts';
import { FILL_OPACITY } from './visible-layers.ts';

/** Interleaved samples of the whole document. */
interface Sheet {
  readonly data: Samples;
  readonly colours: number;
  readonly alpha: boolean;
}

/** Gives a plane's part of each canvas row, asked for from the top down. Beyond its box, a plane is `beyond`. */
function canvasRows(
  plane: Buffer | undefined,
  box: Box,
  beyond: number,
  document: PsdDocument,
  { data }: Sheet,
) {
  const { array } = SAMPLE_TYPES[sampleTypeOf(data)];
  const row = new array(document.width).fill(beyond);
  const left = Math.max(0, box.left);
  const right = Math.min(document.width, box.left + box.width);
  if (!plane || left >= right || box.height === 0) return () => row;
  const nextRow = openRows(plane, { ...document, ...box }, 1);
  let next = box.top;
  return (y: number): Samples => {
    if (y >= box.top + box.height) return row.fill(beyond);
    for (; next <= y; next++) {
      const stored = nextRow().subarray((left - box.left) * data.BYTES_PER_ELEMENT);
      if (next === y) scatterPlane(stored, row.subarray(left, right), 0, 1);
    }
    return row;
  };
}

/** Lays a layer over the sheet. Where the sheet is still clear, it takes the layer's samples exactly. */
export function layOver(sheet: Sheet, layer: Layer, document: PsdDocument): void {
  const { data, colours, alpha } = sheet;
  const { planes, mask } = layer;
  const max = maxSample(data);
  const channels = colours + Number(alpha);
  const half = data instanceof Float32Array ? 0 : 0.5;
  const colourRows = Array.from({ length: colours }, (_, c) => {
    if (!planes.has(c)) throw damaged(FORMAT, 'a layer lacks one of its channels');
    return canvasRows(planes.get(c), layer, 0, document, sheet);
  });
  const coverRow = canvasRows(planes.get(CHANNEL.transparency), layer, max, document, sheet);
  const maskRow = canvasRows(
    mask && planes.get(CHANNEL.mask),
    mask ?? layer,
    ((mask?.beyond ?? 255) * max) / 255,
    document,
    sheet,
  );
  const gain = (layer.opacity * (layer.blocks.get(FILL_OPACITY)?.[0] ?? 255)) / (255 * max) ** 2;
  const left = Math.max(0, layer.left);
  const right = Math.min(document.width, layer.left + layer.width);
  for (let y = Math.max(0, layer.top); y < Math.min(document.height, layer.top + layer.height); y++) {
    const rows = colourRows.map((rowAt) => rowAt(y));
    const cover = coverRow(y);
    const masking = maskRow(y);
    for (let x = left, at = (y * document.width + left) * channels; x < right; x++, at += channels) {
      const over = cover[x] * masking[x] * gain;
      const total = alpha ? over + (data[at + colours] / max) * (1 - over) : 1;
      const share = total > 0 ? over / total : 1;
      for (let c = 0; c < colours; c++) data[at + c] += (rows[c][x] - data[at + c]) * share + half;
      if (alpha) data[at + colours] = total * max + half;
    }
  }
}
