import { unescape as percentDecoded } from 'node:querystring';

/** The bytes of a `data:` URL, or undefined for any other address. */
export function dataIn(url: string): Buffer | undefined {
  const opening = /^data:[^,]{0,256}?(;base64)?,/i.exec(url);
  if (!opening) return undefined;
  return Buffer.from(percentDecoded(url.slice(opening[0].length)), opening[1] ? 'base64' : 'utf8');
}
