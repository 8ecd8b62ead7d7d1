// Joins the server's messages to the plots, and the buttons to the server's controls.

import { drawPath, drawTask } from './arena.js';
import { drawChannels, drawRaster } from './channels.js';
import { brief } from './chart.js';
import { confirmCheckpoint, forgetPick, showCheckpoints, takeRollback } from './checkpoints.js';
import { onFeel, showFeel } from './feel.js';
import { History } from './history.js';
import { control, offerToken, watch } from './link.js';
import { showLink, showModel, showStatus, toast } from './readouts.js';
import { byId, clock } from './text.js';
import { drawOutputs, drawProbes, drawTrend } from './traces.js';
import { forgetWarnings, onAccept } from './warnings.js';

const buttons = document.querySelectorAll('.controls button, .disruptions button, .teachers button');
const controls = [...buttons, ...document.querySelectorAll('.controls select')];
const pending = new Set();
let seen = null, believedGoal = null, channelAt = () => -1;

function drawBins() {
  if (seen.model.demo) drawTask(seen.model.demo, seen.reaches, believedGoal);
  else if (seen.model.outputs.length > 1) drawPath(seen.bins, seen.now);
  drawOutputs(seen, Number(byId('output-group').value));
  drawRaster(seen);
}

function drawStatus() {
  if (!seen.status) return;
  drawTrend(seen, 'error', 'No targets to compare with');
  drawTrend(seen, 'latency', 'No bins yet');
  channelAt = drawChannels(seen.status);
  if (seen.model.demo) drawProbes(seen.status.demo, seen.model.demo);
}

/** Draws at the next screen refresh, so never in a hidden tab and never twice for one picture. */
function request(draw) {
  if (!seen || pending.has(draw)) return;
  pending.add(draw);
  requestAnimationFrame(() => {
    pending.delete(draw);
    draw();
  });
}

function showAbsence(label, notice) {
  showLink('lost', label, notice);
  forgetWarnings();
  controls.forEach(one => { one.disabled = true; });
}

/** Several notices may come between two statuses. A warning has its place in the strip, and needs no toast as well. */
function toastNews({ notices, alarms, remarks }, before) {
  const isInStrip = notice => [...alarms, ...remarks].some(({ symptom }) => notice.includes(symptom));
  const fresh = notices.slice(notices.lastIndexOf(before.notices.at(-1)) + 1).filter(notice => !isInStrip(notice));
  if (fresh.length) toast(fresh.slice(-3).join(' '));
}

watch({
  hello(model) {
    seen = new History(model);
    showModel(model);
    byId('login').hidden = true;
    forgetPick();
    request(drawBins);
  },
  frames(message) {
    seen.add(message);
    if (message.frames.length) believedGoal = message.frames.at(-1).believed_goal;
    request(drawBins);
  },
  status(status) {
    if (seen.status) toastNews(status, seen.status);
    controls.forEach(one => { one.disabled = one.id === 'freeze' && seen.model.adapt === 'none'; });
    seen.status = status;
    showStatus(seen);
    showFeel(status.output);
    showCheckpoints(status);
    request(drawStatus);
  },
  silent(heardAt) {
    showAbsence('Server not answering', `The server has sent nothing since ${clock(heardAt)}, so all that is shown is old. ` +
      'It may hang, or the network may be down. Check its process, and restart it with --resume if need be.');
  },
  lost(wantsToken) {
    showAbsence('Disconnected', wantsToken ? '' : 'The server does not answer. This page connects again as soon as it does.');
    byId('login').hidden = !wantsToken;
  },
});

async function send(name, settings) {
  const reply = await control(name, settings);
  if (reply.error) toast(reply.error);
  else if (name === 'checkpoint') toast(confirmCheckpoint(reply));
}

function press({ id }) {
  if (id === 'rollback') send(id, takeRollback());
  else send(id === 'freeze' && seen.status?.frozen ? 'resume' : id);
}

buttons.forEach(button => button.addEventListener('click', () => press(button)));
onAccept(() => send('accept'));

// Once it has lost the focus, the selector shows what the server has.
byId('guard').addEventListener('change', async ({ target }) => {
  await send('guard', { mode: target.value });
  target.blur();
});

onFeel(settings => send('output', settings));

byId('channels').addEventListener('click', ({ offsetX, offsetY }) => {
  const channel = channelAt(offsetX, offsetY), state = seen?.status?.channel_states[channel];
  if (state) send(state === 'masked' ? 'unmask' : 'mask', { channels: [seen.model.channel_numbers[channel]] });
});

byId('login').addEventListener('submit', async event => {
  event.preventDefault();
  if (!await offerToken(byId('token').value)) toast('The server did not accept that token.');
  event.target.reset();
});

byId('channels').addEventListener('pointermove', ({ target, offsetX, offsetY }) => {
  const channel = channelAt(offsetX, offsetY), state = seen?.status?.channel_states[channel];
  const number = seen?.model.channel_numbers[channel];
  target.title = state ? `Channel ${number}: ${state}, ${brief(seen.status.channel_levels[channel])} a bin` : '';
});

byId('output-group').addEventListener('change', () => request(drawBins));
const resizing = new ResizeObserver(() => [drawBins, drawStatus].forEach(request));
document.querySelectorAll('canvas').forEach(canvas => resizing.observe(canvas));

// The token is a cookie by now, and should not stay in the address bar.
if (location.search) history.replaceState(null, '', location.pathname);
