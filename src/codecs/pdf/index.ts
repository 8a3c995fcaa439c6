import { attempt } from '../../base/attempt.ts';
import { damaged } from '../../base/errors.ts';
import type { Raster, Size } from '../../base/raster.ts';
import { defineCodec } from '../codec.ts';
import type { Header, SourceImage } from '../reader.ts';
import { stillHeader } from '../shared/still.ts';
import { guarded } from '../shared/wasm-library.ts';
import { Substitutes } from './fonts.ts';
import { PdfDocument, startPdfium } from './pdfium.ts';
import { findPacket, packetFromInfo } from './xmp.ts';

const POINTS_PER_INCH = 72;

/** PDFium draws no line thinner than a pixel. From this scale or this size on, lines look as they do on a screen. */
const LEAST_PIXELS_PER_POINT = 1.5;
const ENOUGH_PIXELS = 1000;

/** Readers accept the signature anywhere in the first kilobyte, after a mail or MacBinary header, say. */
const SIGNATURE_RANGE = 1024;

/**
 * PDFium rebuilds a lost cross-reference table and draws whatever objects are left, so a cut must be
 * caught here. A whole file ends with a trailer; padding may follow that, but no further object.
 */
function checkWhole(bytes: Buffer): void {
  const trailer = ['startxref', 'trailer'].map((word) => bytes.lastIndexOf(word)).find((at) => at >= 0);
  if (trailer === undefined || bytes.includes(' obj', trailer)) throw damaged('PDF', 'it is cut short');
}

function readHeader(document: PdfDocument, page: number): Header {
  const { width, height } = document.pageSize(page);
  return stillHeader({
    width: Math.max(1, Math.round(width)),
    height: Math.max(1, Math.round(height)),
    channels: 3,
    bitsPerPixel: 24,
    frames: document.pages,
    density: { x: POINTS_PER_INCH, y: POINTS_PER_INCH },
    exactSize: { width, height },
    // PDFium's own bitmap, and a layer for transparency.
    scratchPerPixel: 8,
  });
}

async function open(bytes: Buffer, wanted: number): Promise<SourceImage> {
  checkWhole(bytes);
  const pdfium = await startPdfium();
  const substitutes = new Substitutes();
  return guarded('PDF', () => {
    let document = new PdfDocument(pdfium, bytes, substitutes);
    if (document.pages < 1) throw damaged('PDF', 'it has no pages');
    const page = wanted < document.pages ? wanted : 0;
    const header = readHeader(document, page);
    const { width, height } = document.pageSize(page);
    const leastSide = Math.min(LEAST_PIXELS_PER_POINT * Math.max(width, height), ENOUGH_PIXELS);
    let fontWarnings: string[] | undefined;
    async function draw(size: Size, maxMemory: number): Promise<Raster> {
      if (!fontWarnings) {
        const uses = guarded('PDF', () => document.substitutedText(page, maxMemory));
        // PDFium asks for a font before it has read the text, and keeps the answer, so a better one needs a new start.
        if (substitutes.improveFor(uses)) {
          const fresh = await startPdfium();
          document = guarded('PDF', () => new PdfDocument(fresh, bytes, substitutes));
        }
        fontWarnings = substitutes.warningsFor(uses);
      }
      return guarded('PDF', () => document.render(page, size, maxMemory));
    }
    return {
      header,
      metadata: () => ({
        xmp: findPacket(bytes) ?? attempt(() => packetFromInfo((key) => document.info(key))),
      }),
      decode: () => draw(header, Infinity),
      offers: { drawing: { leastSide, draw } },
      warnings: () => [
        ...(document.isXfaForm
          ? ["The PDF's XFA form is not drawn, but only the pages that stand in for it."]
          : []),
        ...(fontWarnings ?? []),
      ],
    };
  });
}

export const pdf = defineCodec({
  name: 'pdf',
  title: 'PDF',
  mediaType: 'application/pdf',
  extensions: ['pdf'],
  reader: {
    usesSystemFonts: true,
    recognises: (bytes) => bytes.subarray(0, SIGNATURE_RANGE).includes('%PDF-'),
    open,
  },
});
