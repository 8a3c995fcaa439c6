import { setKey } from './api.js';
import { createControls } from './controls.js';
import { curlFor, offerCopy } from './curl.js';
import { attachBlob, byId, onSubmit, segments } from './dom.js';
import { readLink, writeLink } from './link.js';
import { fetchResult } from './result.js';
import { offerSources } from './sources.js';
import { showDone, showError, showProgress } from './status.js';
import { createViewer } from './viewer.js';
import { VIEWS } from './views.js';

/** The pause lets the next digit of a number be typed before a request is sent. */
const PAUSE_MS = 250;
const FIRST_SIZE = { width: 800 };

const settings = await (await fetch('assets/settings.json')).json();
const viewer = createViewer();
const controls = createControls(settings, () => restart(PAUSE_MS));
const labels = Object.entries(VIEWS).map(([name, { label }]) => [name, label]);
const views = segments(byId('views'), labels, () => {
  VIEWS[views.get()].enter?.(controls);
  restart(0);
});

let chosen;
/** The view and the source that are on show. */
let showing = {};
let running = new AbortController();

function offerFile(link, file) {
  link.hidden = !file;
  if (!file) return;
  attachBlob(link, 'href', file);
  link.download = file.name;
}

function present(view, { panes, figures, note = chosen.sample?.note ?? '' }) {
  for (const id of ['pictures', 'zooming']) byId(id).hidden = !panes;
  byId('matching').hidden = view !== VIEWS.compare;
  byId('figures').hidden = !figures;
  // A figure that stays keeps the focus.
  if (!figures?.[0].isConnected) byId('figures').replaceChildren(...(figures ?? []));
  byId('note').textContent = note;
  if (panes) viewer.show(panes);
  if (showing.view !== view || showing.source !== chosen.source) viewer.look(view.zoom);
  showing = { view, source: chosen.source };
}

function fail(error) {
  const needsKey = error.status === 401;
  if (needsKey) byId('lock').hidden = false;
  if (needsKey && byId('key').value) showError('The service did not accept that key.');
  else
    showError(
      needsKey ? 'Enter an API key to start.' : (error.message ?? 'The browser could not show the result.'),
    );
}

async function update(signal) {
  const request = { source: chosen.source, ...controls.read() };
  const view = VIEWS[views.get()];
  writeLink(
    { source: chosen.source, sample: !chosen.standsIn && chosen.sample },
    views.get(),
    request.parameters,
  );
  const showCurl = (output) => byId('curl').replaceChildren(curlFor(request, output, !byId('lock').hidden));
  try {
    const result = await fetchResult(request, settings.formats, { signal, onUpload: showProgress });
    const content = await view.make(request, { signal }, result, settings.formats);
    signal.throwIfAborted();
    present(view, content);
    offerFile(byId('save'), result.file);
    showCurl(result.file.name);
    showDone(result.status, result.warnings);
  } catch (error) {
    if (signal.aborted) return;
    fail(error);
    offerFile(byId('save'), undefined);
    showCurl('result');
  }
}

/** Gives up whatever is under way, so that a slow answer never covers a newer one. */
function restart(delay) {
  running.abort();
  running = new AbortController();
  const { signal } = running;
  if (!chosen) return;
  if (!byId('lock').hidden && !byId('key').value) return showDone('Enter an API key to start.');
  showProgress();
  setTimeout(() => signal.aborted || update(signal), delay);
}

const follow = offerSources((source, sample, link) => {
  // A sample's parameters suit only that sample. A person's own carry over to the next image.
  if (link || sample || !chosen || (chosen.sample && !chosen.standsIn))
    controls.replace(link?.parameters ?? sample?.parameters ?? FIRST_SIZE);
  if (Object.hasOwn(VIEWS, link?.show)) views.set(link.show);
  // A link that was made with an upload shows a sample in its place.
  chosen = { source, sample, standsIn: link && !link.sample };
  VIEWS[views.get()].enter?.(controls);
  offerFile(byId('save-source'), sample && source);
  restart(PAUSE_MS);
});
follow(readLink());
addEventListener('hashchange', () => follow(readLink()));
offerCopy();
byId('lock').hidden = !settings.locked;
onSubmit(byId('lock'), () => {
  setKey(byId('key').value);
  restart(0);
});
