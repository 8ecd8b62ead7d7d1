// Joins the server's messages to the plots, and the buttons to the server's controls.

import { drawPath, drawTask } from './arena.js';
import { drawChannels, drawRaster } from './channels.js';
import { brief } from './chart.js';
import { onFeel, showFeel } from './feel.js';
import { History } from './history.js';
import { control, offerToken, watch } from './link.js';
import { byId, showLink, showModel, showStatus, toast } from './readouts.js';
import { drawOutputs, drawProbes, drawTrend } from './traces.js';

const buttons = document.querySelectorAll('.controls button, .disruptions button, .teachers button');
const confirmations = { checkpoint: 'Checkpoint taken.' };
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

watch({
  hello(model) {
    seen = new History(model);
    showModel(model);
    byId('login').hidden = true;
    buttons.forEach(button => { button.disabled = button.id === 'freeze' && model.adapt === 'none'; });
    request(drawBins);
  },
  frames(message) {
    seen.add(message);
    if (message.frames.length) believedGoal = message.frames.at(-1).believed_goal;
    request(drawBins);
  },
  status(status) {
    const notice = status.notices.at(-1);
    if (seen.status && notice !== seen.status.notices.at(-1)) toast(notice);
    seen.status = status;
    showStatus(seen);
    showFeel(status.output);
    request(drawStatus);
  },
  lost(wantsToken) {
    showLink('lost', 'Disconnected', wantsToken ? '' : 'The server does not answer. This page connects again as soon as it does.');
    byId('login').hidden = !wantsToken;
    buttons.forEach(button => { button.disabled = true; });
  },
});

async function send(name, settings) {
  const outcome = await control(name, settings) ?? confirmations[name];
  if (outcome) toast(outcome);
}

buttons.forEach(button => button.addEventListener('click', () =>
  send(button.id === 'freeze' && seen.status?.frozen ? 'resume' : button.id)));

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
