// Ways to put words on the page. Names come from users' files, so nothing is ever set as HTML.

export const byId = id => document.getElementById(id);

/** Leaves equal text alone, which spares screen readers and selections. */
export function say(id, text) {
  if (byId(id).textContent !== text) byId(id).textContent = text;
}

export function counted(count, noun) {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

/** The time of day in UTC, as the server's messages give it. */
export function clock(milliseconds) {
  return `${new Date(milliseconds).toISOString().slice(11, 19)} UTC`;
}

export function element(tag, ...children) {
  const node = document.createElement(tag);
  node.append(...children);
  return node;
}
