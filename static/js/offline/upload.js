// Sends a whole submission in one request.

const PATIENCE = 20000;

/**
 * As pairs, what the server needs to merge an entry: its task, what its page has seen and touched, and the times by
 * this device's clock, which the server corrects by the last of them.
 */
export function circumstances({ task, times, was, seen, writer, opened }) {
  const pairs = Object.entries(times ?? {}).map(([path, at]) => [`at.${path}`, at]);
  if (!times) pairs.push(...Object.keys(was).map((field) => ["changed", field]));
  if (task) pairs.push(["task", task]);
  if (seen) pairs.push(["seen", JSON.stringify(seen)]);
  return [
    ...pairs,
    ["tracked", "1"],
    ["writer", writer ?? ""],
    ["opened_time", opened],
    ["sent_time", new Date().toISOString()],
  ];
}

/** Resolves to the server's reply, or to null if there was none. It gives up only once nothing moves. */
export function upload(entry, more, onProgress = () => {}) {
  const body = new FormData();
  const facts = {
    key: entry.key,
    version: entry.version,
    language: entry.language,
    device_time: entry.pressed,
    ...(entry.part && { part: 1 }),
  };
  if (entry.prefilled) facts.prefilled = entry.prefilled;
  for (const [name, value] of Object.entries({ ...facts, ...more }))
    for (const one of [value].flat()) body.append(name, one);
  for (const pair of [...circumstances(entry), ...Object.values(entry.typed).flat()]) body.append(...pair);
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
