import { byId, element, onSubmit } from './dom.js';
import { fileOf, SAMPLES } from './samples.js';
import { showProgress } from './status.js';

/** The image in a drop or a paste: a file, or else a web address. */
function sourceIn(transfer) {
  const text = (transfer.getData('text/uri-list') || transfer.getData('text/plain')).trim();
  return transfer.files[0] ?? (/^https?:\/\/\S+$/i.test(text) ? text : undefined);
}

function acceptTransfers(choose) {
  const highlight = (on) => document.body.classList.toggle('dropping', on);
  function take(event, transfer) {
    highlight(false);
    const source = sourceIn(transfer);
    const isForField = event.target.matches?.(typeof source === 'string' ? 'input' : '[type="file"]');
    if (isForField) return;
    event.preventDefault();
    if (source) choose(source);
  }
  document.addEventListener('dragover', (event) => {
    event.preventDefault();
    highlight(true);
  });
  document.addEventListener('dragleave', () => highlight(false));
  document.addEventListener('drop', (event) => take(event, event.dataTransfer));
  document.addEventListener(
    'paste',
    (event) => sourceIn(event.clipboardData) && take(event, event.clipboardData),
  );
}

/** Calls `onChoice(source, sample, link)` for each image that is chosen. Gives a function that chooses a link's. */
export function offerSources(onChoice) {
  const [file, url] = [byId('file'), byId('url')];
  let latest;
  async function choose(source, sample, link) {
    latest = source;
    if (sample) showProgress();
    const ready = await source;
    // A sample takes a moment to draw, and something else may be chosen meanwhile.
    if (latest !== source) return;
    url.value = typeof ready === 'string' ? ready : '';
    onChoice(ready, sample, link);
  }

  byId('choose').addEventListener('click', () => file.click());
  file.addEventListener('change', () => {
    if (file.files.length > 0) choose(file.files[0]);
    // Without this, choosing the same file again would fire no event.
    file.value = '';
  });
  onSubmit(byId('address'), () => choose(url.value.trim()));
  acceptTransfers(choose);
  for (const sample of SAMPLES) {
    const button = element('button', { type: 'button' }, sample.label);
    button.addEventListener('click', () => choose(fileOf(sample), sample));
    byId('samples').append(button);
  }
  return (link) => {
    const sample = SAMPLES.find(({ name }) => name === link?.sample) ?? SAMPLES[0];
    return link?.url ? choose(link.url, undefined, link) : choose(fileOf(sample), sample, link);
  };
}
