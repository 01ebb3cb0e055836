// What this page has chosen to see. It is kept in the address, so that it outlasts a reload and can be bookmarked.
let values = new URLSearchParams(location.hash.slice(1));

export const choices = {
  get: (name) => values.get(name) ?? '',
  all: () => new URLSearchParams(values),

  // An empty value stands for the default.
  set(changes) {
    const before = values.toString();
    for (const [name, value] of Object.entries(changes)) {
      if (value === '') values.delete(name);
      else values.set(name, value);
    }
    if (values.toString() !== before) history.replaceState(null, '', `#${values}`);
  },

  // Returns false if there was nothing to forget.
  forget() {
    const any = values.size > 0;
    values = new URLSearchParams();
    history.replaceState(null, '', '#');
    return any;
  },
};

addEventListener('hashchange', () => location.reload());
