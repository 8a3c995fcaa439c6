import { send } from './api.js';
import { sizeOf } from './pictures.js';

export function bytesText(count) {
  if (count < 1000) return `${count} bytes`;
  return count < 999_500
    ? `${Number((count / 1e3).toPrecision(3))} kB`
    : `${Number((count / 1e6).toPrecision(3))} MB`;
}

const sizeText = ({ width, height }) => `${width} × ${height}`;

export function nameOf(source) {
  if (typeof source !== 'string') return source.name;
  return source.split(/[?#]/)[0].split('/').at(-1) || 'image';
}

export const sourceFacts = (source, picture) =>
  [picture && sizeText(sizeOf(picture)), source.size && bytesText(source.size), nameOf(source)]
    .filter(Boolean)
    .join(' · ');

/** From `Server-Timing`. */
function timeText(timing) {
  const steps = [...timing.matchAll(/([\w-]+);dur=([\d.]+)/g)].map(([, name, time]) => [
    name,
    Math.round(time),
  ]);
  if (steps.length === 0) return 'Done.';
  const total = steps.reduce((sum, [, time]) => sum + time, 0);
  return `Done in ${total} ms: ${steps.map((step) => step.join(' ')).join(', ')}.`;
}

/** Stretching is the default, which few expect. */
function stretchWarning({ width, height, fit, view, face }) {
  const isStretched = Number.parseFloat(width) && Number.parseFloat(height) && !fit && !view && !face;
  return (
    isStretched &&
    'With both sides given, the picture is stretched. To keep its shape, set fit to cover, contain or inside.'
  );
}

/** The resized file, with what there is to say about it. */
export async function fetchResult(request, formats, task) {
  const { blob, header } = await send('resize', request, task);
  const size = { width: header('X-Image-Width'), height: header('X-Image-Height') };
  const { title, extension } = formats.find(({ mediaType }) => mediaType === blob.type);
  const stem = nameOf(request.source)
    .replace(/\.[^.]*$/, '')
    .replace(/^-+/, '');
  const [dropped, raw] = ['X-Metadata-Dropped', 'X-Raw-Format'].map(header);
  return {
    file: new File([blob], `${stem}-${size.width}x${size.height}.${extension}`, { type: blob.type }),
    // Bare samples do not say their own size and order.
    reading: raw ? { raw } : {},
    size,
    title,
    warnings: [stretchWarning(request.parameters), header('X-Warning')].filter(Boolean),
    facts: [sizeText(size), bytesText(blob.size), title].join(' · '),
    status: timeText(header('Server-Timing') ?? '') + (dropped ? ` Metadata not carried: ${dropped}.` : ''),
  };
}
