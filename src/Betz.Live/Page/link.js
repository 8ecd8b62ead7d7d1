// The connection to the server. A token in the address becomes a cookie, which every later request carries.

const retryMilliseconds = 1000;

/** Hands each message to the handler of its type, and connects again for ever. `lost` is told if the token was refused. */
export function watch(handlers) {
  const socket = new WebSocket(new URL('view', location.href.replace(/^http/, 'ws')));
  socket.onmessage = event => {
    const message = JSON.parse(event.data);
    handlers[message.type]?.(message);
  };
  socket.onclose = () => {
    handlers.lost(false);
    awaitServer(handlers);
  };
}

// Browsers slow down WebSockets that keep failing, and hide why they failed; a plain request has neither fault.
function awaitServer(handlers) {
  setTimeout(async () => {
    const reply = await fetch('health').catch(() => null);
    if (reply?.ok) return watch(handlers);
    handlers.lost(reply?.status === 401);
    awaitServer(handlers);
  }, retryMilliseconds);
}

/** Returns what went wrong, or nothing. */
export async function control(name, settings = {}) {
  try {
    return (await (await fetch(`control/${name}`, { method: 'POST', body: JSON.stringify(settings) })).json()).error;
  } catch {
    return 'The server did not answer.';
  }
}

export async function offerToken(token) {
  return (await fetch(`health?${new URLSearchParams({ token })}`).catch(() => null))?.ok;
}
