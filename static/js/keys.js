// Makes the random keys by which the server knows a repeated request, and answers it without acting again.

/** Return a random key. `crypto.randomUUID` is missing on a page that is served without HTTPS. */
export const newKey = () => crypto.getRandomValues(new Uint32Array(4)).join("-");
