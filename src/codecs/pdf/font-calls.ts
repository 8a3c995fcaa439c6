import { statSync } from 'node:fs';
import type { FontFace } from '../shared/font-file.ts';
import { isInked } from '../shared/system-fonts.ts';
import type { FontUse, Substitutes } from './fonts.ts';

/** The calls of PDFium's fpdf_sysfontinfo.h, fpdf_text.h and fpdf_edit.h that are used here. */
export interface FontCalls {
  readonly HEAPU8: Uint8Array;
  readonly wasmExports: { __indirect_function_table: WebAssembly.Table };
  _FPDF_GetDefaultSystemFontInfo(): number;
  _FPDF_SetSystemFontInfo(callbacks: number): void;
  _FPDFText_LoadPage(page: number): number;
  _FPDFText_ClosePage(text: number): void;
  _FPDFText_CountChars(text: number): number;
  _FPDFText_GetUnicode(text: number, index: number): number;
  _FPDFText_HasUnicodeMapError(text: number, index: number): number;
  _FPDFText_GetTextObject(text: number, index: number): number;
  _FPDFTextObj_GetFont(object: number): number;
  _FPDFTextObj_GetTextRenderMode(object: number): number;
  _FPDFFont_GetIsEmbedded(font: number): number;
  _FPDFFont_GetBaseFontName(font: number, name: number, capacity: number): number;
  _FPDFFont_GetFamilyName(font: number, name: number, capacity: number): number;
}

const heapOf = ({ HEAPU8 }: FontCalls): Buffer => Buffer.from(HEAPU8.buffer);

function textAt(pdfium: FontCalls, at: number): string {
  const heap = heapOf(pdfium);
  return heap.toString('latin1', at >>> 0, heap.indexOf(0, at >>> 0));
}

type Callback = (...values: number[]) => number;

/**
 * A table takes only WebAssembly's own functions, so the callback goes through a module that imports and exports it.
 * It must name every parameter that it is called with.
 */
function asWasmFunction(callback: Callback): Callback {
  const INTEGER = 0x7f;
  const type = [0x60, callback.length, ...Array(callback.length).fill(INTEGER), 1, INTEGER];
  const section = (id: number, entry: number[]) => [id, entry.length + 1, 1, ...entry];
  const name = [1, ...Buffer.from('f')];
  const module = Uint8Array.from([
    ...Buffer.from('\0asm\x01\0\0\0'),
    ...section(1, type),
    ...section(2, [...name, ...name, 0, 0]),
    ...section(7, [...name, 0, 0]),
  ]);
  return new WebAssembly.Instance(new WebAssembly.Module(module), { f: { f: callback } }).exports
    .f as Callback;
}

/** The places of the callbacks in an `FPDF_SYSFONTINFO`, which has nine fields of four bytes. */
const FIELDS = 9;
const MAP_FONT = 3;
const GET_FONT_DATA = 5;
const COLLECTION_TAG = 0x74746366;

/** Has PDFium ask `substitutes` for the fonts that a file does not hold. It is given no other way to reach a file. */
export function offerFonts(pdfium: FontCalls, substitutes: Substitutes): void {
  const given: FontFace[] = [];
  const mapFont: Callback = (_, weight, italic, charset, pitchFamily, name, _isExact) => {
    const face = substitutes.choose({
      name: textAt(pdfium, name),
      weight,
      italic: !!italic,
      charset,
      pitchFamily,
    });
    return face ? given.push(face) : 0;
  };
  // PDFium finds a font in a collection by the difference between the two sizes.
  const getFontData: Callback = (_, handle, table, at, capacity) => {
    const { path, offset, readForUnicode } = given[handle - 1];
    const { size } = statSync(path);
    if (table !== 0 && !(table === COLLECTION_TAG && offset > 0)) return 0;
    // For a font that is marked as symbolic, PDFium would prefer Mac Roman to the names of its glyphs.
    if (at && capacity) heapOf(pdfium).set(readForUnicode().subarray(0, capacity), at >>> 0);
    return table === 0 ? size - offset : size;
  };
  // The table of functions cannot grow, so ours take the places of PDFium's default ones, which only this structure uses.
  const structure = pdfium._FPDF_GetDefaultSystemFontInfo();
  const fields = new Uint32Array(pdfium.HEAPU8.buffer, structure, FIELDS);
  for (let field = 1; field < FIELDS; field++) {
    const callback = { [MAP_FONT]: mapFont, [GET_FONT_DATA]: getFontData }[field];
    if (callback) pdfium.wasmExports.__indirect_function_table.set(fields[field], asWasmFunction(callback));
    else fields[field] = 0;
  }
  pdfium._FPDF_SetSystemFontInfo(structure);
}

export const FONT_NAME_BYTES = 256;

/** A scanner lays the text that it has recognised over the page in this mode. */
const INVISIBLE = 3;

/** The visible text of a page that is in fonts which the file does not hold. `scratch` has room for a name. */
export function substitutedText(pdfium: FontCalls, page: number, scratch: number): FontUse[] {
  const text = pdfium._FPDFText_LoadPage(page);
  const byFont = new Map<number, Set<number>>();
  const withUnknownCodes = new Set<number>();
  for (let i = pdfium._FPDFText_CountChars(text) - 1; i >= 0; i--) {
    const [object, codePoint] = [
      pdfium._FPDFText_GetTextObject(text, i),
      pdfium._FPDFText_GetUnicode(text, i),
    ];
    const font = object && pdfium._FPDFTextObj_GetFont(object);
    if (
      !font ||
      pdfium._FPDFFont_GetIsEmbedded(font) ||
      pdfium._FPDFTextObj_GetTextRenderMode(object) === INVISIBLE
    )
      continue;
    // PDFium marks a hyphen at the end of a line with U+FFFE, and may give half of a surrogate pair.
    const character = codePoint > 0 && codePoint < 0xfffe ? String.fromCodePoint(codePoint) : ' ';
    const codePoints = byFont.get(font) ?? new Set();
    if (pdfium._FPDFText_HasUnicodeMapError(text, i) === 1) withUnknownCodes.add(font);
    else if (isInked(character) && !/\p{Cs}/u.test(character)) codePoints.add(codePoint);
    byFont.set(font, codePoints);
  }
  const nameFrom = (length: number) =>
    length > 0 && length <= FONT_NAME_BYTES ? textAt(pdfium, scratch) : '';
  const uses = Array.from(byFont, ([font, codePoints]) => ({
    name: nameFrom(pdfium._FPDFFont_GetBaseFontName(font, scratch, FONT_NAME_BYTES)),
    drawnIn: nameFrom(pdfium._FPDFFont_GetFamilyName(font, scratch, FONT_NAME_BYTES)),
    codePoints,
    hasUnknownCodes: withUnknownCodes.has(font),
  }));
  pdfium._FPDFText_ClosePage(text);
  return uses;
}
