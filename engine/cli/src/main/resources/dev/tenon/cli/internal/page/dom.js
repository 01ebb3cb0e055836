// Text from the data is only ever set as textContent.
export const byId = (id) => document.getElementById(id);
export const copyOf = (template) => byId(template).content.firstElementChild.cloneNode(true);

// Setting the same text again would undo the user's selection of it, and a screen reader would announce it.
export function write(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

// Shows a text, or hides its element if there is none.
export function tell(element, text) {
  write(element, text);
  element.hidden = text === '';
}

// Unlike the disabled attribute, this leaves the keyboard's focus where it is.
export function enable(element, enabled) {
  element.ariaDisabled = !enabled;
}

export function onPress(element, action) {
  element.onclick = (event) => (element.ariaDisabled === 'true' ? event.preventDefault() : action());
}
