import type * as Xmldom from '@xmldom/xmldom';
import { lazy } from './lazy.ts';

/**
 * Always load xmldom through this. In Node 20, importing a package that has already been required can give an empty
 * module.
 */
export const xmldom = lazy<typeof Xmldom>('@xmldom/xmldom');
