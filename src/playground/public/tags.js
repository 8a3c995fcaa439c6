import { send } from './api.js';
import { element } from './dom.js';

function rowFor(line) {
  const [name, value] = line.split(/: ?(.*)/);
  return element('tr', {}, element('th', { scope: 'row' }, name), element('td', {}, value ?? ''));
}

async function tableFor(source, reading, task) {
  const { blob } = await send('metadata', { source, parameters: { as: 'text', ...reading } }, task);
  const table = element('table');
  for (const line of (await blob.text()).trimEnd().split('\n')) table.append(rowFor(line));
  return table;
}

/** A file's metadata, or the reason that it cannot be read. */
export async function tagsFigure(title, source, reading, task) {
  const content = await tableFor(source, reading, task).catch(({ message }) => element('p', {}, message));
  return element(
    'figure',
    {},
    element('figcaption', {}, element('b', {}, title)),
    element(
      'div',
      { class: 'window', tabindex: 0, role: 'group', 'aria-label': `${title} metadata` },
      content,
    ),
  );
}
