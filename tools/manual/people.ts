import sharp from 'sharp';
import type { Size } from '../../src/base/raster.ts';

// Drawn people, who are enough like real ones for the detector. The manual and the tests need nobody's photograph.

export interface Person {
  /** The point between the eyes. */
  readonly x: number;
  readonly y: number;
  /** From the top of the hair to the chin, which lie equally far from the eyes. The mouth is 0.29 of it below them. */
  readonly head: number;
  readonly skin?: string;
  readonly shirt?: string;
}

export const LIGHT_SKIN = '#e8b894';
export const DARK_SKIN = '#7a4a30';

const HALF_FACE = `<ellipse cx="34" cy="6" rx="5" ry="10"/>
  <ellipse cx="14" cy="-1" rx="11" ry="7" fill="#300" opacity="0.22" filter="url(#soft)"/>
  <path d="M7 1Q14 -6 22 1Q14 5 7 1" fill="#f4f0ec" stroke="#2a1810" stroke-width="0.8"/>
  <circle cx="14.3" r="3.2" fill="#2a1810"/>
  <path d="M6 -8Q15 -13 25 -7" fill="none" stroke="#20140e" stroke-width="2.4" stroke-linecap="round"/>
  <path d="M4 2Q5 11 8 17" fill="none" stroke="#300" stroke-width="2" opacity="0.25" filter="url(#soft)"/>
  <ellipse cx="4" cy="18" rx="2.6" ry="1.4" fill="#300" opacity="0.6"/>`;

const drawn = ({ x, y, head, skin = LIGHT_SKIN, shirt = '#1c6b74' }: Person) => `
  <g transform="translate(${x} ${y}) scale(${head / 100})" fill="${skin}">
    <path d="M-80 600V110Q-78 72 -18 62H18Q78 72 80 110V600Z" fill="${shirt}"/>
    <path d="M-17 30V64Q0 80 17 64V30Z"/><path d="M-17 30V52Q0 64 17 52V30Z" fill="#300" opacity="0.3"/>
    <ellipse cy="-12" rx="38" ry="38" fill="#20140e"/>
    <path d="M-33 -8Q-32 -34 0 -34T33 -8V8Q30 46 0 50Q-30 46 -33 8Z"/>
    <path d="M-33 -8Q-32 -34 0 -34T33 -8V8Q30 46 0 50Q-30 46 -33 8Z" fill="url(#shade)"/>
    ${HALF_FACE}<g transform="scale(-1 1)">${HALF_FACE}</g>
    <path d="M-13 28Q0 24 13 28Q0 39 -13 28" fill="#9c4640"/><path d="M-11 28.5Q0 27.5 11 28.5Q0 33 -11 28.5" fill="#f4f0ec"/>
  </g>`;

/** A PNG of people before a sky with a sun, which is its most striking part. */
export function drawPeople({ width, height }: Size, people: readonly Person[]): Promise<Buffer> {
  const picture = `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}">
    <filter id="soft" x="-1" y="-1" width="3" height="3"><feGaussianBlur stdDeviation="1.5"/></filter>
    <radialGradient id="shade"><stop offset="0.6" stop-color="#300" stop-opacity="0"/><stop offset="1" stop-color="#300" stop-opacity="0.25"/></radialGradient>
    <linearGradient id="sky" x2="0" y2="1"><stop stop-color="#8fb4d6"/><stop offset="1" stop-color="#dfe6e4"/></linearGradient>
    <rect width="100%" height="100%" fill="url(#sky)"/>
    <circle cx="85%" cy="80%" r="9%" fill="#f80"/>
    ${people.map(drawn).join('')}
  </svg>`;
  return sharp(Buffer.from(picture)).removeAlpha().png({ compressionLevel: 1 }).toBuffer();
}
