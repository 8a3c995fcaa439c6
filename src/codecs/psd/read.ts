import { damaged, unsupported } from '../../base/errors.ts';
import { type Colour, channelsFor, type Raster, SAMPLE_TYPES, type Samples } from '../../base/raster.ts';
import { inksToSrgb } from '../../colour/to-srgb.ts';
import type { Density } from '../../metadata/blocks.ts';
import { orientationOf } from '../../metadata/orientation.ts';
import { blocksFromResources } from '../../metadata/photoshop-resources.ts';
import { indexedPixels, unpackRows, WHITE_THEN_BLACK } from '../../packing/pixel-formats.ts';
import type { DecodeRequest, Header, SourceImage } from '../reader.ts';
import { formatFor, stillHeader } from '../shared/still.ts';
import { FORMAT, findResource, MODE, type PsdDocument, RESOURCE, readDocument } from './document.ts';
import { openRows } from './rows.ts';
import { hasAlphaChannel, readSamples } from './samples.ts';

/** White in each model's stored samples, which also says how many there are. Inks are stored inverted. */
const WHITE = { grey: [1], rgb: [1, 1, 1], cmyk: [1, 1, 1, 1], lab: [1, 0.5, 0.5] } as const;

type Model = keyof typeof WHITE;

const PALETTE_SIZE = 256;

/** What a colour mode adds to the header, and how its pixels are decoded. */
interface Composite {
  readonly facts: Pick<Header, 'channels' | 'bitsPerPixel'> & Partial<Header>;
  readonly palette?: readonly Colour[];
  decode(request?: DecodeRequest, icc?: Uint8Array): Promise<Raster>;
}

function modelOf({ mode, planes }: PsdDocument): Model {
  // Adobe's specification has other programs show a duotone as grey.
  if (mode === MODE.grey || mode === MODE.duotone) return 'grey';
  if (mode === MODE.rgb) return 'rgb';
  if (mode === MODE.cmyk) return 'cmyk';
  if (mode === MODE.lab) return 'lab';
  if (mode !== MODE.multichannel) throw unsupported(FORMAT, `colour mode ${mode}`);
  // Photoshop makes multichannel files from grey, from RGB (as inverted cyan, magenta and yellow) and from CMYK.
  if (planes === 2 || planes > 4)
    throw unsupported(FORMAT, `a multichannel picture in ${planes} spot colours`);
  return planes === 1 ? 'grey' : planes === 3 ? 'rgb' : 'cmyk';
}

function readPalette(document: PsdDocument): Colour[] {
  const table = document.colourTable;
  if (table.length < 3 * PALETTE_SIZE) throw damaged(FORMAT, 'its colour table is cut short');
  const transparent = findResource(document, RESOURCE.transparentIndex, 2)?.u16();
  return Array.from({ length: PALETTE_SIZE }, (_, index) => [
    table[index],
    table[PALETTE_SIZE + index],
    table[2 * PALETTE_SIZE + index],
    index === transparent ? 0 : 255,
  ]);
}

function indexedPicture(document: PsdDocument): Composite {
  const palette = document.mode === MODE.indexed ? readPalette(document) : undefined;
  const format = palette
    ? indexedPixels(
        8,
        palette,
        channelsFor(
          false,
          palette.some((colour) => colour[3] === 0),
        ),
      )
    : indexedPixels(1, WHITE_THEN_BLACK);
  return {
    facts: {
      channels: format.channels,
      bitsPerPixel: document.depth,
      colourModel: palette ? 'palette' : 'grey',
    },
    palette,
    decode: async (request) =>
      unpackRows(
        document,
        formatFor(format, request),
        openRows(document.composite, document, document.planes),
      ),
  };
}

function invertInks(data: Samples, channels: number, max: number): void {
  for (let at = 0; at < data.length; at += channels) {
    for (let i = at; i < at + WHITE.cmyk.length; i++) data[i] = max - data[i];
  }
}

function planarPicture(document: PsdDocument): Composite {
  const { width, height, planes, depth } = document;
  const model = modelOf(document);
  const colours = WHITE[model].length;
  if (planes < colours)
    throw damaged(FORMAT, `it has ${planes} channels where its colour mode needs ${colours}`);
  const alpha = hasAlphaChannel(document, colours);
  const channels = channelsFor(model === 'grey', alpha);
  const sampleType = depth === 8 ? 'uint8' : depth === 16 ? 'uint16' : 'float32';
  return {
    facts: { channels, sampleType, colourModel: model, bitsPerPixel: (colours + Number(alpha)) * depth },
    async decode(_, icc) {
      const data = readSamples(document, sampleType, WHITE[model], alpha);
      if (model === 'grey' || model === 'rgb') return { width, height, channels, data };
      if (model === 'cmyk') invertInks(data, colours + Number(alpha), SAMPLE_TYPES[sampleType].max);
      return inksToSrgb({ data, width, height, model, alpha }, icc);
    },
  };
}

/** Fixed-point pixels per inch, whichever unit Photoshop shows them in. */
function readDensity(document: PsdDocument): Density | undefined {
  const info = findResource(document, RESOURCE.resolution, 16);
  const [x, y] = [0, 8].map((at) => (info?.seek(at).u32() ?? 0) / 65536);
  return x > 0 && y > 0 ? { x, y } : undefined;
}

/** A channel's display record ends in its kind. */
const SPOT_CHANNEL = 2;

function inkWarnings(document: PsdDocument): string[] {
  const { mode } = document;
  if (mode === MODE.duotone) return ['The Photoshop duotone is drawn in grey, without its inks.'];
  if (mode === MODE.multichannel)
    return ["The Photoshop file's channels are drawn in plain inks, and not in their own."];
  const records = findResource(document, RESOURCE.displayInfo)?.data.subarray(4);
  const hasSpots = records?.some((kind, at) => at % 13 === 12 && kind === SPOT_CHANNEL);
  return hasSpots ? ['The Photoshop file is drawn without its spot colours.'] : [];
}

export async function openPsd(bytes: Buffer): Promise<SourceImage> {
  const document = readDocument(bytes);
  const { width, height, mode } = document;
  const { facts, palette, decode } = (
    mode === MODE.bitmap || mode === MODE.indexed ? indexedPicture : planarPicture
  )(document);
  const blocks = blocksFromResources(document.resources);
  const orientation = orientationOf(blocks);
  return {
    header: stillHeader({ width, height, orientation, density: readDensity(document), ...facts }),
    metadata: () => blocks,
    warnings: () => inkWarnings(document),
    ...(palette && { palette: () => palette }),
    decode: async (request) => decode(request, blocks.icc),
  };
}
