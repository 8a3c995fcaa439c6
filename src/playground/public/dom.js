export const byId = (id) => document.getElementById(id);

/** Children that are strings become text nodes. No script here ever makes markup from a string. */
export function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined && value !== false) made.setAttribute(name, value === true ? '' : value);
  }
  made.append(...children);
  return made;
}

/** Fills a fieldset with radio buttons, from pairs of a value and a label. The first starts checked. */
export function segments(fieldset, choices, onChange) {
  const radio = (value, i) => element('input', { type: 'radio', name: fieldset.id, value, checked: i === 0 });
  fieldset.append(...choices.map(([value, label], i) => element('label', {}, radio(value, i), label)));
  fieldset.addEventListener('change', onChange);
  return {
    get: () => fieldset.querySelector(':checked').value,
    set(value) {
      fieldset.querySelector(`[value="${value}"]`).checked = true;
    },
  };
}

export function onSubmit(form, act) {
  form.addEventListener('submit', (event) => {
    event.preventDefault();
    act();
  });
}

/** Gives an element a blob's address, and frees the blob that it had. */
export function attachBlob(target, attribute, blob) {
  URL.revokeObjectURL(target[attribute]);
  target[attribute] = URL.createObjectURL(blob);
}
