import { unsupported } from '../../base/errors.ts';
import { expandB44 } from './b44.ts';
import type { Expander } from './chunk.ts';
import { expandDwa } from './dwa.ts';
import { FORMAT } from './header.ts';
import { expandPiz } from './piz.ts';
import { expandPxr24, expandRle, expandZip, splitRows } from './zip.ts';

interface Method {
  /** The rows in each chunk of a file that has no tiles. */
  readonly rows: number;
  readonly expand: Expander;
}

export const ZIP = 3;

/** By their numbers: none, RLE, ZIPS, ZIP, PIZ, PXR24, B44, B44A, DWAA and DWAB. */
const METHODS: readonly Method[] = [
  { rows: 1, expand: splitRows },
  { rows: 1, expand: expandRle },
  { rows: 1, expand: expandZip },
  { rows: 16, expand: expandZip },
  { rows: 32, expand: expandPiz },
  { rows: 16, expand: expandPxr24 },
  { rows: 32, expand: expandB44 },
  { rows: 32, expand: expandB44 },
  { rows: 32, expand: expandDwa },
  { rows: 256, expand: expandDwa },
];

export function methodOf(compression: number): Method {
  const method = METHODS.at(compression);
  if (!method) throw unsupported(FORMAT, `pixels compressed by method ${compression}`);
  return method;
}
