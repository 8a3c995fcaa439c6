import { addressOf, filesOf } from './api.js';
import { byId } from './dom.js';

const shellWord = (word) => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);

/** After `-F`, curl gives a comma or a semicolon a meaning of its own, outside its own quotes. */
const formName = (name) => (/[,;"\\]|^\s|\s$/.test(name) ? `"${name.replace(/["\\]/g, '\\$&')}"` : name);

/** The key is left to a variable, so that a copied command or a screenshot does not give it away. */
export function curlFor(request, output, locked) {
  return [
    'curl',
    ...(locked ? ['-H "Authorization: Bearer $TRUESIZE_KEY"'] : []),
    ...filesOf(request).map(([part, { name }]) => `-F ${shellWord(`${part}=@${formName(name)}`)}`),
    shellWord(addressOf('resize', request)),
    `-o ${shellWord(output)}`,
  ].join(' ');
}

export function offerCopy() {
  const [button, command] = [byId('copy'), byId('curl')];
  button.addEventListener('click', async () => {
    try {
      await navigator.clipboard.writeText(command.textContent);
      button.textContent = 'Copied';
    } catch {
      // A page served over plain HTTP has no clipboard.
      getSelection().selectAllChildren(command);
      button.textContent = document.execCommand('copy') ? 'Copied' : 'Selected';
    }
    setTimeout(() => button.replaceChildren('Copy'), 1500);
  });
}
