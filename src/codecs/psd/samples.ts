import { attempt } from '../../base/attempt.ts';
import { SAMPLE_TYPES, type Samples, type SampleType } from '../../base/raster.ts';
import { scatterPlane } from '../../packing/planes.ts';
import { fitsMatte, removeMatte } from '../shared/matte.ts';
import { findResource, type PsdDocument, RESOURCE } from './document.ts';
import { layOver } from './flatten.ts';
import { CHANNEL, type Layer } from './layer-records.ts';
import { hasTransparency, readLayerSection } from './layer-section.ts';
import { openRows } from './rows.ts';
import { visibleLayers } from './visible-layers.ts';

/** Saved without "Maximize compatibility", a layered file has a blank page in place of its composite. */
const lacksComposite = (document: PsdDocument): boolean =>
  findResource(document, RESOURCE.versionInfo, 5)?.skip(4).u8() === 0 &&
  readLayerSection(document).count !== 0;

/** Of all layers, only Photoshop's background has no transparency channel. */
export function hasAlphaChannel(document: PsdDocument, colours: number): boolean {
  if (!lacksComposite(document)) return document.planes > colours && hasTransparency(document);
  return (
    attempt(() => visibleLayers(document))?.every(({ planes }) => planes.has(CHANNEL.transparency)) ?? false
  );
}

/** The layers to draw the picture from, where they serve better than the composite. */
function layersToDraw(document: PsdDocument, alpha: boolean): Layer[] | undefined {
  if (lacksComposite(document)) return visibleLayers(document);
  // A single layer is used in place of the composite, which has lost precision by being laid over white.
  const lone = alpha && Math.abs(readLayerSection(document).count) === 1;
  return lone ? attempt(() => visibleLayers(document)) : undefined;
}

/** The picture as interleaved samples with straight alpha. `white` has a value from 0 to 1 for each colour. */
export function readSamples(
  document: PsdDocument,
  type: SampleType,
  white: readonly number[],
  alpha: boolean,
): Samples {
  const [colours, channels] = [white.length, white.length + Number(alpha)];
  const layers = layersToDraw(document, alpha);
  // The composite is opened even if layers are used, because it shows that the file is complete and its size true.
  const nextRow = openRows(document.composite, document, document.planes);
  const { array, max } = SAMPLE_TYPES[type];
  const length = document.width * channels;
  const data = new array(length * document.height);
  if (layers) {
    if (!alpha) for (let i = 0; i < data.length; i++) data[i] = white[i % colours] * max;
    for (const layer of layers) layOver({ data, colours, alpha }, layer, document);
    return data;
  }
  for (let c = 0; c < channels; c++) {
    for (let at = 0; at < data.length; at += length)
      scatterPlane(nextRow(), data.subarray(at, at + length), c, channels);
  }
  if (alpha && fitsMatte({ data, channels }, white)) removeMatte({ data, channels }, white);
  return data;
}
