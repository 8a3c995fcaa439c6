import { readingOf } from './api.js';
import { pictureOf } from './pictures.js';
import { bytesText, fetchResult, sourceFacts } from './result.js';
import { seamView } from './seam.js';
import { enterSphere, sphereView } from './sphere.js';
import { tagsFigure } from './tags.js';

const shown = (making) =>
  making.then(
    (picture) => ({ picture }),
    ({ message = '' }) => ({ absence: `This cannot be shown here. ${message}` }),
  );

/** Kept, since it may cost an upload and stays the same while the parameters change. */
let kept = {};

async function sourcePane(request, task) {
  const { source } = request;
  const reading = readingOf(request);
  const key = JSON.stringify(reading);
  const isKept = kept.source === source && kept.key === key && kept.picture;
  const made = isKept ? kept : await shown(pictureOf(source, reading, task));
  if (!task.signal.aborted) kept = { ...made, source, key };
  return { ...made, title: 'Source', facts: sourceFacts(source, made.picture) };
}

async function compareView(request, task, { file, reading, facts }) {
  const [source, result] = await Promise.all([
    sourcePane(request, task),
    shown(pictureOf(file, reading, task)),
  ]);
  return { panes: [source, { ...result, title: 'Result', facts }] };
}

const COMPARED_CODECS = ['jpeg', 'webp', 'avif', 'png'];

/** A numeric quality is left out, because it means something else to each encoder. So is a depth, as none suits them all. */
async function formatsView(request, task, _result, formats) {
  const { bits, maxBytes, ascii, quality, ...kept } = request.parameters;
  const parameters = { ...kept, ...(/^auto/i.test(quality) && { quality }) };
  async function paneFor(codec) {
    const { file, title } = await fetchResult(
      { ...request, parameters: { ...parameters, codec } },
      formats,
      task,
    );
    return { title, facts: bytesText(file.size), ...(await shown(pictureOf(file, {}, task))) };
  }
  const refused = (codec) => (error) => ({ title: codec.toUpperCase(), absence: error.message });
  return {
    panes: await Promise.all(COMPARED_CODECS.map((codec) => paneFor(codec).catch(refused(codec)))),
    note: `The lossy formats are set to look alike${parameters.quality ? '' : ', as JPEG does at a quality of 75'}. Click a picture to zoom in on all four.`,
  };
}

async function metadataView(request, task, { file, reading }) {
  const figures = [
    tagsFigure('Source', request.source, readingOf(request), task),
    tagsFigure('Result', file, reading, task),
  ];
  return {
    figures: await Promise.all(figures),
    note: 'The metadata parameter decides what the result keeps.',
  };
}

/** `make(request, task, result, formats)` gives `panes` or `figures`, and perhaps a `note`. `enter(controls)` comes first. */
export const VIEWS = {
  compare: { label: 'Compare', zoom: 'fit', make: compareView },
  formats: { label: 'Formats', zoom: 'fit', make: formatsView },
  sphere: { label: 'Sphere', zoom: 'fit', make: sphereView, enter: enterSphere },
  seam: { label: 'Seam', zoom: 8, make: seamView },
  metadata: { label: 'Metadata', zoom: 'fit', make: metadataView },
};
