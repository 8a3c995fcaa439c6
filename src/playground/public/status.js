import { byId } from './dom.js';

function show(text, { busy = false, failed = false, warnings = [] }) {
  // A warning stays while the next result is made, so that the page does not jump.
  if (!busy) byId('warning').textContent = warnings.join(' ');
  byId('status').textContent = failed ? '' : text;
  Object.assign(byId('error'), { textContent: failed ? text : '', hidden: !failed });
  byId('progress').hidden = !busy;
  byId('stage').classList.toggle('failed', failed);
  byId('pictures').ariaBusy = String(busy);
}

/** `uploaded` is the fraction sent. Once all is sent, nobody knows how long is left. */
export function showProgress(uploaded = 1) {
  show(uploaded < 1 ? `Uploading… ${Math.floor(100 * uploaded)}%` : 'Working…', { busy: true });
  if (uploaded < 1) byId('progress').value = uploaded;
  else byId('progress').removeAttribute('value');
}

export const showDone = (text, warnings) => show(text, { warnings });

export const showError = (text) => show(text, { failed: true });
