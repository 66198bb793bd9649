// Values kept in the browser, which its tabs share. Where storage is full or forbidden, they last as long as the page.

function withStorage(action) {
  try {
    return action(localStorage);
  } catch {
    return undefined;
  }
}

export class Memory {
  #unstored = new Map();

  constructor(prefix) {
    this.prefix = `${prefix}/`;
  }

  /** Whether closing the page would lose something. */
  get atRisk() {
    return this.#unstored.size > 0;
  }

  has(name) {
    return this.#unstored.has(name) || Boolean(withStorage((storage) => storage.getItem(this.prefix + name)));
  }

  set(name, value) {
    this.remove(name);
    withStorage((storage) => storage.setItem(this.prefix + name, JSON.stringify(value)));
    if (!this.has(name)) this.#unstored.set(name, value);
  }

  remove(name) {
    this.#unstored.delete(name);
    withStorage((storage) => storage.removeItem(this.prefix + name));
  }

  /** Every name and value, in the order of the names. */
  all() {
    const stored = (withStorage(Object.keys) ?? [])
      .filter((key) => key.startsWith(this.prefix))
      .map((key) => [key.slice(this.prefix.length), withStorage((storage) => JSON.parse(storage.getItem(key)))]);
    return [...stored, ...this.#unstored].filter(([, value]) => value).sort(([a], [b]) => (a < b ? -1 : 1));
  }
}
