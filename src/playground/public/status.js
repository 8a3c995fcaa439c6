import { byId } from './dom.js';

function show(text, { busy = false, failed = false }) {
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

export const showDone = (text) => show(text, {});

export const showError = (text) => show(text, { failed: true });
