// The connection to the server. A token in the address becomes a cookie, which every later request carries.

const retryMilliseconds = 1000;

// A status comes four times a second. A server that hangs keeps its socket open, so only its silence shows.
const silenceMilliseconds = 2500, patienceMilliseconds = 10000;

/**
 * Hands each message to the handler of its type, and connects again for ever. `lost` is told if the token was refused, and
 * `silent` when the server was last heard.
 */
export function watch(handlers) {
  const socket = new WebSocket(new URL('view', location.href.replace(/^http/, 'ws')));
  let timer;
  const awaitMessage = () => {
    clearTimeout(timer);
    timer = setTimeout(handlers.silent, silenceMilliseconds, Date.now());
  };
  awaitMessage();
  socket.onmessage = event => {
    awaitMessage();
    const message = JSON.parse(event.data);
    handlers[message.type]?.(message);
  };
  socket.onclose = () => {
    clearTimeout(timer);
    handlers.lost(false);
    awaitServer(handlers);
  };
}

// Browsers slow down WebSockets that keep failing, and hide why they failed; a plain request has neither fault.
function awaitServer(handlers) {
  setTimeout(async () => {
    const reply = await fetch('health', { signal: AbortSignal.timeout(patienceMilliseconds) }).catch(() => null);
    if (reply?.ok) return watch(handlers);
    handlers.lost(reply?.status === 401);
    awaitServer(handlers);
  }, retryMilliseconds);
}

/** Returns the server's reply, which has `error` if something went wrong. */
export async function control(name, settings = {}) {
  try {
    const request = { method: 'POST', body: JSON.stringify(settings), signal: AbortSignal.timeout(patienceMilliseconds) };
    return await (await fetch(`control/${name}`, request)).json();
  } catch {
    return { error: 'The server did not answer, and may or may not carry this out.' };
  }
}

export async function offerToken(token) {
  return (await fetch(`health?${new URLSearchParams({ token })}`).catch(() => null))?.ok;
}
