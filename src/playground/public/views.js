import { readingOf } from './api.js';
import { pictureOf } from './pictures.js';
import { sourceFacts } from './result.js';
import { seamView } from './seam.js';
import { tagsFigure } from './tags.js';

const shown = (making) =>
  making.then(
    (picture) => ({ picture }),
    ({ message = '' }) => ({ absence: `This cannot be shown here. ${message}` }),
  );

/** Kept, since it may cost an upload and stays the same while the parameters change. */
let kept = {};

async function sourcePane(request, task) {
  const [{ source }, reading] = [request, readingOf(request)];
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

/** `make(request, task, result)` gives two `panes` or two `figures`, and perhaps a `note`. */
export const VIEWS = {
  compare: { label: 'Compare', zoom: 'fit', make: compareView },
  seam: { label: 'Seam', zoom: 8, make: seamView },
  metadata: { label: 'Metadata', zoom: 'fit', make: metadataView },
};
