import { damaged, messageOf, TruesizeError } from '../../base/errors.ts';
import type { Raster, Size } from '../../base/raster.ts';
import { NAMESPACES } from '../../metadata/xmp/namespaces.ts';
import { drawSvg, measureSvg, type SvgOptions } from '../../sharp/decode.ts';
import { defineCodec } from '../codec.ts';
import type { SourceImage } from '../reader.ts';
import { stillHeader } from '../shared/still.ts';
import { type Drawable, Preparation } from './drawable.ts';
import { hasSvgRoot, namespacesOf, type SvgDocument, splitDocument, startTag } from './root.ts';
import { documentText, openingText } from './source.ts';
import { CSS_PIXELS_PER_INCH, declaredSize, stretchedRoot } from './viewport.ts';

/** libvips multiplies every size by its density over 72, and inches must come to 96 pixels. */
const LOADER_ZOOM = CSS_PIXELS_PER_INCH / 72;

/** libvips looks for these characters in the first kilobyte, where a prefix or a long prolog would hide them. */
const LOADER_HINT = `<!-- <svg${' '.repeat(24)}-->`;

/** libxml2 refuses longer attributes, such as embedded photographs, unless its limits are lifted. */
const XML_TEXT_LIMIT = 10_000_000;

/** Cairo's limit. */
const MAX_SIDE = 32767;

/** A buffer has no base address, and so librsvg loads nothing for it but `data:` URLs. */
const load = <T>(text: string, use: (file: Buffer, options: SvgOptions) => Promise<T>): Promise<T> =>
  use(Buffer.from(LOADER_HINT + text), {
    density: CSS_PIXELS_PER_INCH,
    unlimited: text.length > XML_TEXT_LIMIT,
  }).catch(refuse);

function refuse(error: unknown): never {
  const message = messageOf(error);
  if (/exceeded|cannot load more than|Excessive depth/.test(message)) {
    const reason = 'The SVG file is too complex to draw: it nests, repeats or holds too many elements.';
    throw new TruesizeError('too_costly', reason, { cause: error });
  }
  const line = /XML parse error.*?(?:line |\):)(\d+)/.exec(message)?.[1];
  throw damaged('SVG', line ? `its XML is cut short or wrong at line ${line}` : 'it cannot be drawn', error);
}

/** Measures from the origin to the drawing's far corner. An invisible mark at the origin makes the extent start there. */
async function measureDrawing({ prolog, name, attributes, rest }: SvgDocument): Promise<Size> {
  const mark = `<${name.replace(/svg$/, 'rect')} width="1" height="1" fill-opacity="0"/>`;
  const marked =
    prolog +
    startTag(name, attributes) +
    rest.replace(/^\s*(\/?)>/, (_, empty) => `>${mark}${empty && `</${name}>`}`);
  const { width, height } = await load(marked, measureSvg);
  return { width: Math.round(width / LOADER_ZOOM), height: Math.round(height / LOADER_ZOOM) };
}

async function render(
  { document, backdrop }: Drawable,
  natural: Size,
  { width, height }: Size,
): Promise<Raster> {
  if (Math.max(width, height) > MAX_SIDE) {
    throw new TruesizeError('too_many_pixels', `SVG is drawn at no more than ${MAX_SIDE} pixels a side.`);
  }
  const root = stretchedRoot(
    document,
    natural,
    { width: width / LOADER_ZOOM, height: height / LOADER_ZOOM },
    backdrop,
  );
  const raster = await load(document.prolog + root, drawSvg);
  if (raster.width !== width || raster.height !== height) throw damaged('SVG', 'its size cannot be set');
  return raster;
}

/** Adobe's programs store a whole packet; Inkscape stores bare RDF, with its namespaces on the root. */
function findXmp(document: SvgDocument): Uint8Array | undefined {
  const closing = '</rdf:RDF>';
  const start = document.rest.indexOf('<rdf:RDF');
  const end = document.rest.indexOf(closing);
  if (start < 0 || end < start) return undefined;
  const namespaces = new Map(namespacesOf(document)).set('xmlns:x', NAMESPACES.x);
  namespaces.delete('xmlns');
  const rdf = document.rest.slice(start, end + closing.length);
  return Buffer.from(`${startTag('x:xmpmeta', namespaces)}>${rdf}</x:xmpmeta>`);
}

function recognises(bytes: Buffer): boolean {
  try {
    return hasSvgRoot(openingText(bytes));
  } catch {
    return false;
  }
}

async function open(bytes: Buffer): Promise<SourceImage> {
  const document = splitDocument(documentText(bytes));
  const natural = declaredSize(document) ?? (await measureDrawing(document));
  const [width, height] = [natural.width, natural.height].map((side) => Math.max(1, Math.round(side)));
  const preparation = new Preparation();
  let drawable: Drawable | undefined;
  async function draw(size: Size, maxMemory: number): Promise<Raster> {
    drawable ??= await preparation.prepare(document, natural, maxMemory);
    return render(drawable, natural, size);
  }
  return {
    // librsvg has the picture too, and a layer or two.
    header: stillHeader({
      width,
      height,
      channels: 4,
      bitsPerPixel: 32,
      exactSize: natural,
      scratchPerPixel: 12,
    }),
    metadata: () => ({ xmp: findXmp(document) }),
    decode: () => draw({ width, height }, Infinity),
    offers: { drawing: { draw } },
    warnings: () => preparation.warnings,
  };
}

export const svg = defineCodec({
  name: 'svg',
  title: 'SVG',
  mediaType: 'image/svg+xml',
  extensions: ['svg', 'svgz'],
  reader: { usesSystemFonts: true, recognises, open },
});
