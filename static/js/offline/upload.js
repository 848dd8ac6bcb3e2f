// Sends a whole submission in one request.

const PATIENCE = 20000;

/** Resolves to the server's reply, or to null if there was none. It gives up only once nothing moves. */
export function upload(entry, more, onProgress = () => {}) {
  const body = new FormData();
  const facts = { key: entry.key, version: entry.version, language: entry.language, opened_time: entry.opened, device_time: entry.pressed };
  for (const pair of [...Object.entries({ ...facts, ...more }), ...Object.values(entry.typed).flat()]) body.append(...pair);
  for (const [field, files] of Object.entries(entry.files)) {
    for (const file of files) body.append(`upload.${field}`, file, file.name);
  }
  return new Promise((resolve) => {
    const request = new XMLHttpRequest();
    let timer;
    const stillAlive = () => {
      clearTimeout(timer);
      timer = setTimeout(() => request.abort(), PATIENCE);
    };
    request.upload.onprogress = ({ loaded, total }) => {
      stillAlive();
      onProgress(loaded / total);
    };
    request.onloadend = () => {
      clearTimeout(timer);
      resolve(request.response);
    };
    request.open("POST", entry.url);
    request.responseType = "json";
    request.setRequestHeader("Accept", "application/json");
    request.send(body);
    stillAlive();
  });
}

/** Who is signed in now, with a CSRF token, or null with no network. */
export function currentSession() {
  const asked = fetch("/session", { signal: AbortSignal.timeout?.(5000) });
  return asked.then((response) => (response.ok ? response.json() : null)).catch(() => null);
}
