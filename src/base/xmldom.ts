import type * as Xmldom from '@xmldom/xmldom';
import { lazy } from './lazy.ts';

/** The only way to it: in Node 20, a late `import` of a package that has been required can give an empty module. */
export const xmldom = lazy<typeof Xmldom>('@xmldom/xmldom');
