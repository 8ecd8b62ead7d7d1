// Alarms, pauses and remarks: in a strip that stays in view, and summed up in the header and the Health panel.

import { byId, counted, element, say } from './text.js';

let shown = '';

/** An alarm's name as a heading. */
export function titleOf({ fault }) {
  return fault[0].toUpperCase() + fault.slice(1).replaceAll('_', ' ');
}

export function showWarnings({ alarms, remarks, paused, counters }) {
  const marked = (conditions, kind) => conditions.map(condition => ({ ...condition, kind }));
  const lines = [...marked(alarms, 'alarm'), ...marked(remarks, 'remark')];
  if (paused && counters.bins && !lines.some(line => line.symptom === paused)) {
    lines.push({ fault: 'paused', symptom: paused, remedy: '', kind: 'remark' });
  }
  showLines(lines);
  showSummary(alarms.length ? `▲ ${counted(alarms.length, 'alarm')}` : 'No alarms', alarms.length > 0);
}

/** A server that does not answer may have any alarm or none. */
export function forgetWarnings() {
  showLines([]);
  showSummary('Unknown', true);
}

export function onAccept(accept) {
  byId('alarms').addEventListener('click', ({ target }) => {
    if (target.matches('button')) accept();
  });
}

function showSummary(text, isRaised) {
  say('health-now', text);
  byId('health-now').classList.toggle('raised', isRaised);
}

// An unchanged list is left alone, or its button would vanish between a press and its release.
function showLines(lines) {
  if (JSON.stringify(lines) === shown) return;
  shown = JSON.stringify(lines);
  byId('alarms').replaceChildren(...lines.map(itemOf));
  byId('alarms').hidden = !lines.length;
}

function itemOf(line) {
  const item = element('li', element('p', element('b', titleOf(line)), ` ${line.symptom} `, element('span', line.remedy)));
  item.className = line.kind;
  if (/\baccept\b/i.test(line.remedy)) item.append(element('button', 'Accept'));
  return item;
}
