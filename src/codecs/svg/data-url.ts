/** Each `%` with two digits stands for a byte, which need not be part of any character. */
const percentDecoded = (text: string): string =>
  Buffer.from(text)
    .toString('latin1')
    .replace(/%([\da-f]{2})/gi, (_, digits) => String.fromCharCode(Number.parseInt(digits, 16)));

/** The bytes of a `data:` URL, or undefined for any other address. */
export function dataIn(url: string): Buffer | undefined {
  const opening = /^data:[^,]{0,256}?(;base64)?,/i.exec(url);
  return opening
    ? Buffer.from(percentDecoded(url.slice(opening[0].length)), opening[1] ? 'base64' : 'latin1')
    : undefined;
}
