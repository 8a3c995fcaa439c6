import { byId, element, onSubmit } from './dom.js';

/** The summaries' only Markdown is code between backticks. */
const withCode = (summary) => summary.split('`').map((part, i) => (i % 2 ? element('code', {}, part) : part));

function inputFor(control) {
  const { name, type, enum: choices, default: fallback, examples = [] } = control;
  if (type === 'file') return [element('input', { type })];
  if (type === 'boolean') return [element('input', { type: 'checkbox', checked: fallback === 'true' })];
  if (choices) {
    const options = choices.filter((choice) => choice !== fallback).map((choice) => new Option(choice));
    return [element('select', {}, new Option(fallback ?? '', ''), ...options)];
  }
  // A number field would swallow a unit, as in 50% or 100kb.
  if (type !== 'string') {
    const inputmode = (control.minimum ?? control.exclusiveMinimum) >= 0 && 'decimal';
    return [element('input', { type: 'text', inputmode, placeholder: fallback })];
  }
  const list = element('datalist', { id: `${name}-examples` }, ...examples.map((text) => new Option(text)));
  const placeholder = fallback ?? (examples[0] && `e.g. ${examples[0]}`);
  const typing = { spellcheck: 'false', autocapitalize: 'off', placeholder };
  return [element('input', { type: 'text', list: list.id, ...typing }), list];
}

function fieldFor(control) {
  const { name, short = name, summary, type } = control;
  const id = `${type === 'file' ? 'part' : 'parameter'}-${name}`;
  const [input, ...rest] = inputFor(control);
  Object.assign(input, { id, name });
  input.setAttribute('form', 'controls');
  input.setAttribute('aria-description', summary.replaceAll('`', ''));
  const field = element('div', { class: 'field' }, element('label', { for: id }, name), input, ...rest);
  const title = element('b', {}, short === name ? `${name}: ` : `${name} (${short}): `);
  for (const event of ['focusin', 'pointerenter'])
    field.addEventListener(event, () => byId('hint').replaceChildren(title, ...withCode(summary)));
  return field;
}

const switchesLast = (a, b) => (a.type === 'boolean') - (b.type === 'boolean');

/** These controls are shown separately, before the picture. */
const FIRST = ['width', 'height', 'fit'];

const isFirst = ({ name }) => FIRST.includes(name);

/** Size, output and panoramas. */
const OPEN_GROUPS = 3;

const groupFor = ({ title, controls }, i) =>
  element(
    'details',
    { open: i < OPEN_GROUPS },
    element('summary', {}, title),
    element(
      'div',
      { class: 'fields' },
      ...controls
        .filter((control) => !isFirst(control))
        .toSorted(switchesLast)
        .map(fieldFor),
    ),
  );

/** Undefined where the default stands, so that the request says only what was changed. */
function givenBy(input) {
  if (input.type === 'file') return input.files[0];
  if (input.type === 'checkbox')
    return input.checked === input.defaultChecked ? undefined : String(input.checked);
  return input.value.trim() || undefined;
}

function give(input, value) {
  if (input.type === 'checkbox') input.checked = !/^(false|0|no|off)$/i.test(value);
  else input.value = value;
  // A menu lists one spelling of each choice, and the service judges any other.
  if (input.options && input.value !== String(value)) input.add(new Option(value, value, false, true));
}

/** Builds the form from the service's declarations. `onChange` is called after every edit. */
export function createControls({ groups, sizes, extras }, onChange) {
  const form = byId('controls');
  form.append(...[...groups, { title: 'Second images', controls: extras }].map(groupFor));
  const declared = groups.flatMap(({ controls }) => controls);
  byId('size').append(...declared.filter(isFirst).map(fieldFor));
  const inputs = [...form.elements];

  function changed() {
    for (const input of inputs) input.parentElement.classList.toggle('changed', givenBy(input) !== undefined);
    onChange();
  }
  document.addEventListener('input', ({ target }) => {
    if (target.form !== form) return;
    // The ways to give a size exclude each other, and the one typed last is the one meant.
    const rivals = sizes.flat().includes(target.name)
      ? sizes.filter((names) => !names.includes(target.name))
      : [];
    for (const name of rivals.flat()) byId(`parameter-${name}`).value = '';
    changed();
  });
  // The event comes before the fields are cleared.
  form.addEventListener('reset', () => setTimeout(changed));
  onSubmit(form, changed);

  function given(files) {
    const wanted = inputs.filter(
      (input) => (input.type === 'file') === files && givenBy(input) !== undefined,
    );
    return Object.fromEntries(wanted.map((input) => [input.name, givenBy(input)]));
  }
  /** Sets parameters, which may be given under any of their names. Unknown names are ignored. */
  function set(parameters) {
    for (const [key, value] of Object.entries(parameters)) {
      const control = declared.find(({ name, aliases }) => [name, ...aliases].includes(key));
      if (control) give(byId(`parameter-${control.name}`), value);
    }
    changed();
  }
  return {
    set,
    read: () => ({ parameters: given(false), extras: given(true) }),
    replace(parameters) {
      form.reset();
      set(parameters);
    },
  };
}
