// What the header and the panels say in words.

import { brief } from './chart.js';
import { byId, counted, element, say } from './text.js';
import { outputsAtOnce } from './traces.js';
import { showWarnings, titleOf } from './warnings.js';

const usualCounters = ['bins', 'learned', 'late_bins', 'missed_bins', 'refused', 'stale_labels', 'checkpoints', 'fallbacks'];

export function showLink(state, label, notice = '') {
  document.body.dataset.link = state;
  say('link', label);
  say('notice', notice);
  byId('notice').hidden = !notice;
}

function nameModel({ channel_numbers: channels, outputs, bin_seconds: binSeconds }, decoder) {
  const shape = [counted(channels.length, 'channel'), counted(outputs.length, 'output'), `${brief(1000 * binSeconds)} ms bins`];
  say('model', [decoder, ...shape].join(' · '));
}

export function showModel({ outputs, demo }) {
  document.body.classList.toggle('demo', Boolean(demo));
  document.body.classList.toggle('one-output', outputs.length < 2);
  say('arena-title', demo ? 'Cursor' : 'Decoded path');
  say('outputs-title', demo ? 'Velocity' : 'Outputs');
  say('raster-note', demo ? 'one row for each simulated neuron' : 'by channel');
  say('story', demo ? '' : `The last 3 s of ${outputs[0]} and ${outputs[1]}, taken as a velocity and summed.`);
  const groups = outputs.map((_, first) => new Option(outputs.slice(first, first + outputsAtOnce).join(', '), first));
  byId('output-group').replaceChildren(...groups.filter((_, first) => first % outputsAtOnce === 0));
  byId('output-group').hidden = outputs.length <= outputsAtOnce;
}

function showState({ alarms, counters, frozen, learning, paused }, model) {
  if (alarms.length) {
    showLink('alarm', `${titleOf(alarms[0])}${alarms.length > 1 ? ` and ${alarms.length - 1} more` : ''}`);
  } else if (!counters.bins && !model.demo) {
    showLink('waiting', frozen ? 'Frozen, waiting for bins' : 'Waiting for bins',
      `Send bins of ${counted(model.channels, 'count')} to ws://${location.host}/stream, or over another transport.`);
  } else if (learning) {
    showLink('learning', 'Learning');
  } else {
    showLink('fixed', frozen ? 'Frozen' : paused ? 'Learning paused' : 'Decoding only');
  }
}

export function showStatus({ status, model }) {
  showState(status, model);
  showWarnings(status);
  if (byId('guard') !== document.activeElement) byId('guard').value = status.guard;
  nameModel(model, status.decoder);
  say('freeze', status.frozen ? 'Resume learning' : 'Freeze learning');
  byId('freeze').title = model.adapt === 'none' ? 'The server was started without --adapt.' : '';
  say('error-note', status.learning ? 'RMS of 20 s, while learning' : 'RMS of 20 s');
  say('error-now', brief(status.error));
  say('latency-now', status.counters.bins ? `p99 ${(status.latency_us.p99 / 1000).toFixed(2)} ms` : '–');
  const well = status.channel_states.filter(state => state === 'ok').length;
  say('channels-now', status.counters.bins ? `${well} of ${status.channel_states.length} well` : '–');
  showCounters(status.counters);
  if (status.demo) showDemo(status);
}

function showCounters(counters) {
  const shown = [...usualCounters, ...Object.keys(counters).filter(name => counters[name] && !usualCounters.includes(name))];
  byId('counters').replaceChildren(...shown.map(name =>
    element('div', element('dt', name.replaceAll('_', ' ')), element('dd', counters[name].toLocaleString('en')))));
}

function showDemo({ demo, frozen }) {
  const probe = demo.probes.at(-1);
  for (const copy of ['served', 'frozen']) say(`probe-${copy}`, probe ? `${probe[copy].toFixed(2)} s` : '–');
  const share = `${Math.round(100 * demo.share)} % of the neurons`;
  const latest = demo.events.at(-1)?.name;
  const event = {
    remap: `${share} now prefer other directions.`,
    drift: `${share} now fire in a narrow range of rates.`,
    dropout: `${share} have gone silent.`,
    restore: 'The neurons are as they were at the start, which suits the frozen copy again.',
  }[latest];
  const outlook = frozen ? 'Learning is frozen, so neither cursor can adapt.' : outlookOf(demo);
  say('story', event ? `${event} ${outlook}` : `Simulated neurons steer both cursors. ${outlook} Disrupt the neurons and watch.`);
  for (const button of byId('teachers').querySelectorAll('button')) {
    button.setAttribute('aria-pressed', button.id === `teach-${demo.teacher}`);
  }
  byId('belief-key').hidden = demo.teacher === 'intent';
}

/** Says what the teacher tells, or that the disruptions since the last restore are beyond it. */
function outlookOf({ teacher, events }) {
  const names = events.map(event => event.name);
  const standing = names.slice(names.lastIndexOf('restore') + 1);
  if (teacher === 'cursor' && standing.some(name => name !== 'remap')) {
    return 'The cursor alone cannot undo so sudden a loss of signal, and may end worse than the frozen copy. Try Goals.';
  }
  if (teacher === 'cursor' && standing.length > 1) {
    return 'Remaps in quick succession can leave too little tuning to infer goals from.';
  }
  return {
    intent: 'Only the served decoder learns, from the true intent, which no real rig knows.',
    goals: 'Only the served decoder adapts, from the cursor and its goal.',
    cursor: 'Only the served decoder adapts. It is told where the cursor is, and infers the goal.',
  }[teacher];
}

let toastTimer;

export function toast(text) {
  say('toast', text);
  byId('toast').hidden = false;
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => { byId('toast').hidden = true; }, 2500 + 40 * text.length);
}
