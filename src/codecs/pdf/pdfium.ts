import { damaged, mebibytes, TruesizeError, unsupported } from '../../base/errors.ts';
import type { Raster, Size } from '../../base/raster.ts';
import { withChannels } from '../../operations/convert.ts';
import { outOfLibraryMemory, wasmLibrary } from '../shared/wasm-library.ts';
import { FONT_NAME_BYTES, type FontCalls, offerFonts, substitutedText } from './font-calls.ts';
import type { FontUse, Substitutes } from './fonts.ts';

/** The calls of PDFium's fpdfview.h, fpdf_doc.h and fpdf_formfill.h that are used here. Handles and pointers are numbers. */
interface Pdfium extends FontCalls {
  readonly wasmExports: FontCalls['wasmExports'] & {
    memory: WebAssembly.Memory;
    malloc(size: number): number;
  };
  _FPDF_InitLibrary(): void;
  _FPDF_LoadMemDocument(data: number, size: number, password: number): number;
  _FPDF_GetLastError(): number;
  _FPDF_GetPageCount(document: number): number;
  _FPDF_GetPageSizeByIndexF(document: number, index: number, size: number): number;
  _FPDF_GetMetaText(document: number, key: number, text: number, capacity: number): number;
  _FPDF_GetFormType(document: number): number;
  _FPDF_LoadPage(document: number, index: number): number;
  _FPDFBitmap_CreateEx(width: number, height: number, format: number, data: number, stride: number): number;
  _FPDF_RenderPageBitmap(bitmap: number, page: number, ...boxRotationAndFlags: number[]): void;
  _FPDFDOC_InitFormFillEnvironment(document: number, callbacks: number): number;
  _FORM_OnAfterLoadPage(page: number, form: number): void;
  _FPDF_FFLDraw(form: number, bitmap: number, page: number, ...boxRotationAndFlags: number[]): void;
}

// This build has no JavaScript engine, and its file system is an empty one in memory.
export const startPdfium = wasmLibrary<Pdfium>({
  script: '@hyzyla/pdfium',
  factory: 'PDFiumModule',
  wasm: '@hyzyla/pdfium/pdfium.wasm',
});

const LOAD_ERROR = { password: 4, security: 5 } as const;
const BITMAP_BGRX = 3;
const DRAW_ANNOTATIONS = 0x01;
const REVERSE_BYTE_ORDER = 0x10;
/** Room for an `FPDF_FORMFILLINFO`, whose first field is its version. */
const FORM_CALLBACKS_BYTES = 256;
const FORM_CALLBACKS_VERSION = 1;
const FULL_XFA_FORM = 2;
const MAX_INFO_BYTES = 65536;

/** The memory that reading a document's structure may take, besides the file itself. */
const OPENING_BYTES = 256 * 2 ** 20;
const PAGE_BYTES = 65536;

function loadError(code: number): TruesizeError {
  if (code === LOAD_ERROR.password) return unsupported('PDF', 'pages that are locked by a password');
  if (code === LOAD_ERROR.security) return unsupported('PDF', 'pages under an unknown kind of encryption');
  return damaged('PDF', 'its structure cannot be read');
}

/** A document in its own instance of PDFium. Nothing is freed separately: the instance goes when this object does. */
export class PdfDocument {
  readonly #pdfium: Pdfium;
  readonly #handle: number;
  readonly #substitutes: Substitutes;
  #loaded?: { readonly page: number; readonly form: number };
  #maxMemory: number;
  #starved = false;

  constructor(pdfium: Pdfium, bytes: Uint8Array, substitutes: Substitutes) {
    this.#pdfium = pdfium;
    this.#substitutes = substitutes;
    this.#maxMemory = OPENING_BYTES + 2 * bytes.length;
    this.#boundMemory();
    pdfium._FPDF_InitLibrary();
    offerFonts(pdfium, substitutes);
    this.#handle = this.#fed(() => pdfium._FPDF_LoadMemDocument(this.#store(bytes), bytes.length, 0));
    if (!this.#handle) throw loadError(pdfium._FPDF_GetLastError());
  }

  get pages(): number {
    return this.#pdfium._FPDF_GetPageCount(this.#handle);
  }

  /** Its real pages are an XFA form, and those that PDFium can draw only ask for another reader. */
  get isXfaForm(): boolean {
    return this.#pdfium._FPDF_GetFormType(this.#handle) === FULL_XFA_FORM;
  }

  /** In points, after the page's crop box and rotation. The page's content is not parsed. */
  pageSize(page: number): Size {
    const at = this.#allocate(8);
    if (!this.#pdfium._FPDF_GetPageSizeByIndexF(this.#handle, page, at)) throw missingPage(page);
    const size = this.#view(at, 8);
    return { width: size.readFloatLE(0), height: size.readFloatLE(4) };
  }

  /** An entry of the information dictionary; empty where there is none. */
  info(key: string): string {
    const name = this.#store(Buffer.from(`${key}\0`));
    const text = this.#allocate(MAX_INFO_BYTES);
    const length = this.#pdfium._FPDF_GetMetaText(this.#handle, name, text, MAX_INFO_BYTES);
    return length > 2 && length <= MAX_INFO_BYTES ? this.#view(text, length - 2).toString('utf16le') : '';
  }

  /** The page's text that is in fonts which the file does not hold. */
  substitutedText(page: number, maxMemory: number): FontUse[] {
    this.#maxMemory = maxMemory;
    return this.#fed(() => {
      const loaded = this.#load(page).page;
      return this.#substitutes.areUsed
        ? substitutedText(this.#pdfium, loaded, this.#allocate(FONT_NAME_BYTES))
        : [];
    });
  }

  /** The page on white paper, stretched to exactly this size. */
  render(page: number, size: Size, maxMemory: number): Raster {
    this.#maxMemory = maxMemory;
    return this.#fed(() => this.#draw(page, size));
  }

  /** Limits the library's heap, since a small file can hold a vast image or a stream that inflates without end. */
  #boundMemory(): void {
    const { memory } = this.#pdfium.wasmExports;
    const grow = memory.grow.bind(memory);
    memory.grow = (pages) => {
      this.#starved ||= memory.buffer.byteLength + pages * PAGE_BYTES > this.#maxMemory;
      if (this.#starved) throw new RangeError('Past the limit.');
      return grow(pages);
    };
  }

  /** Notices when memory ran short, since PDFium may then either abort or quietly leave things out. */
  #fed<T>(calls: () => T): T {
    try {
      const result = calls();
      if (!this.#starved) return result;
    } catch (error) {
      if (!this.#starved) throw error;
    }
    const detail = `The PDF file needs more memory than its limit of ${mebibytes(this.#maxMemory)}.`;
    throw new TruesizeError('too_costly', detail);
  }

  /** A document is only ever opened for one page. */
  #load(page: number): { page: number; form: number } {
    if (this.#loaded) return this.#loaded;
    const form = this.#openForm();
    const loaded = this.#pdfium._FPDF_LoadPage(this.#handle, page);
    if (!loaded) throw missingPage(page);
    this.#pdfium._FORM_OnAfterLoadPage(loaded, form);
    this.#loaded = { page: loaded, form };
    return this.#loaded;
  }

  #draw(page: number, { width, height }: Size): Raster {
    const { page: loaded, form } = this.#load(page);
    const length = width * height * 4;
    const at = this.#allocate(length);
    this.#view(at, length).fill(255);
    const bitmap = this.#pdfium._FPDFBitmap_CreateEx(width, height, BITMAP_BGRX, at, width * 4);
    if (!bitmap) throw outOfLibraryMemory('PDF');
    const flags = DRAW_ANNOTATIONS | REVERSE_BYTE_ORDER;
    this.#pdfium._FPDF_RenderPageBitmap(bitmap, loaded, 0, 0, width, height, 0, flags);
    this.#pdfium._FPDF_FFLDraw(form, bitmap, loaded, 0, 0, width, height, 0, flags);
    return withChannels({ width, height, channels: 4, data: this.#view(at, length) }, 3);
  }

  /** PDFium draws a form's fields apart from the page. With no callbacks, they cannot act. */
  #openForm(): number {
    const callbacks = Buffer.alloc(FORM_CALLBACKS_BYTES);
    callbacks.writeUInt32LE(FORM_CALLBACKS_VERSION);
    return this.#pdfium._FPDFDOC_InitFormFillEnvironment(this.#handle, this.#store(callbacks));
  }

  #allocate(size: number): number {
    const at = size < 2 ** 31 ? this.#pdfium.wasmExports.malloc(size) >>> 0 : 0;
    if (!at) throw outOfLibraryMemory('PDF');
    return at;
  }

  #store(bytes: Uint8Array): number {
    const at = this.#allocate(bytes.length);
    this.#pdfium.HEAPU8.set(bytes, at);
    return at;
  }

  /** Valid until the next call into the library, which may grow its heap. */
  #view(at: number, length: number): Buffer {
    return Buffer.from(this.#pdfium.HEAPU8.buffer, at, length);
  }
}

const missingPage = (page: number) => damaged('PDF', `page ${page + 1} cannot be found in it`);
