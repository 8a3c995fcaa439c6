import { unsupported } from '../../base/errors.ts';
import { ByteReader } from '../../bytes/byte-reader.ts';
import { FORMAT, type PsdDocument } from './document.ts';
import { type Box, type Layer, NORMAL_BLENDING, readLayers } from './layer-records.ts';
import { readLayerSection } from './layer-section.ts';

const PASS_THROUGH = '8BIMpass';

/** A group's layers lie between a divider below and the group's own record above. */
const SECTION = { none: 0, divider: 3 } as const;

export const FILL_OPACITY = 'iOpa';

/** Names, locks, labels and options, and the sources of type and smart objects, whose pixels are stored too. */
const HARMLESS_BLOCKS = new Set([
  ...'luni lyid lnsr lspf lclr lyvr cust shmd fxrp clbl infx knko tsly lmgm vmgm sn2P'.split(' '),
  ...'lsct lsdk TySh tySh SoLd SoLE PlLd'.split(' '),
  FILL_OPACITY,
]);

/** The pixel limit was checked against the canvas, so a layer may exceed the canvas by only this much. */
const FREE_PIXELS = 2 ** 24;
const MOST_TIMES_CANVAS = 4;

/** The low byte of a 32-bit number. */
const sectionOf = ({ blocks }: Layer): number =>
  (blocks.get('lsct') ?? blocks.get('lsdk'))?.[3] ?? SECTION.none;

/** Names the feature of a layer or a group that only Photoshop could draw, if it has one. */
function obstacleIn(layer: Layer, { width, height }: PsdDocument): string | undefined {
  const { blending, blocks, mask } = layer;
  const isVast = (box?: Box) =>
    box && box.width * box.height > FREE_PIXELS + MOST_TIMES_CANVAS * width * height;
  if ([...blocks.keys()].some((key) => !HARMLESS_BLOCKS.has(key))) return 'effects, shapes or adjustments';
  if (blending !== NORMAL_BLENDING && blending !== PASS_THROUGH) return 'blend modes';
  if (layer.hasBlendingRanges || blocks.get('knko')?.[0]) return 'blending options';
  if (layer.clipped) return 'clipping masks';
  if (mask && !mask.plain) return 'feathered or vector masks';
  const faded = layer.opacity < 255 || (blocks.get(FILL_OPACITY)?.[0] ?? 255) < 255;
  if (sectionOf(layer) !== SECTION.none && (mask || faded)) return 'masked or faded groups';
  return isVast(layer) || isVast(mask) ? 'far more pixels than the canvas' : undefined;
}

/** The layers that show, bottom first, provided that laying one over another is all it takes to draw them. */
export function visibleLayers(document: PsdDocument): Layer[] {
  const { count, records } = readLayerSection(document);
  const visible: Layer[] = [];
  const groupsHidden: boolean[] = [];
  for (const layer of readLayers(
    new ByteReader(records, FORMAT),
    Math.abs(count),
    document.large,
  ).reverse()) {
    const section = sectionOf(layer);
    const hidden = layer.hidden || groupsHidden.at(-1) === true;
    if (section === SECTION.divider) {
      groupsHidden.pop();
      continue;
    }
    const obstacle = hidden ? undefined : obstacleIn(layer, document);
    if (obstacle) {
      throw unsupported(
        FORMAT,
        `no composite picture ("Maximize compatibility" was off) and layers with ${obstacle}`,
      );
    }
    if (section !== SECTION.none) groupsHidden.push(hidden);
    else if (!hidden && layer.width * layer.height > 0) visible.push(layer);
  }
  return visible.reverse();
}
