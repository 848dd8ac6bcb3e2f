// Keeps on the device whatever the server has not confirmed. Storage may be full or forbidden.

function withStorage(use) {
  try {
    return use(localStorage);
  } catch {
    return null;
  }
}

export class Shelf {
  constructor(name) {
    this.name = `sidework:${name}`;
  }

  take() {
    return withStorage((storage) => JSON.parse(storage.getItem(this.name)));
  }

  /** Returns whether it could be kept. */
  put(entry) {
    return Boolean(withStorage((storage) => !storage.setItem(this.name, JSON.stringify(entry))));
  }

  clear() {
    withStorage((storage) => storage.removeItem(this.name));
  }
}
