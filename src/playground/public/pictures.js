import { send } from './api.js';

export async function decode(blob) {
  const image = new Image();
  image.src = URL.createObjectURL(blob);
  try {
    // Not `decode()`, which refuses a large image that the browser would show.
    await new Promise((onload, onerror) => Object.assign(image, { onload, onerror }));
    return image;
  } finally {
    URL.revokeObjectURL(image.src);
  }
}

/**
 * An element that shows a file or a URL. What the browser cannot read, or may not fetch, the service turns into
 * a PNG of the same pixels.
 */
export async function pictureOf(source, reading, task) {
  const isPlain = typeof source !== 'string' && Object.keys(reading).length === 0;
  const own = isPlain && (await decode(source).catch(() => undefined));
  if (own) return own;
  const { blob } = await send('resize', { source, parameters: { ...reading, codec: 'png' } }, task);
  return decode(blob);
}

export const sizeOf = (picture) => ({
  width: picture.naturalWidth ?? picture.width,
  height: picture.naturalHeight ?? picture.height,
});
