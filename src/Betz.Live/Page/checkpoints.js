// Where a rollback will go: the server's choice, until the operator picks another.

import { brief } from './chart.js';
import { byId, clock } from './text.js';

const kinds = { operator: 'yours', reload: 'before a reload', recalibration: 'before a recalibration' };
let picked = null, listed = '';

byId('rollback-to').addEventListener('change', ({ target }) => { picked = target.value; });

export function showCheckpoints({ checkpoints, rollback_to: usual }) {
  const select = byId('rollback-to'), options = checkpoints.map(kept => new Option(describe(kept), kept.id)).reverse();
  const text = options.map(option => option.text).join();
  if (text !== listed) select.replaceChildren(...options);
  listed = text;
  if (!options.some(option => option.value === picked)) picked = null;
  const wanted = picked ?? String(usual);
  if (select.value !== wanted) select.value = wanted;
}

/** The arguments of a rollback to what is shown. The server's choice is followed again afterwards. */
export function takeRollback() {
  picked = null;
  return { to: byId('rollback-to').value };
}

export function forgetPick() {
  picked = null;
}

export function confirmCheckpoint({ checkpoint, saved }) {
  return saved ? `Checkpoint ${checkpoint} taken, and saved as ${saved}.`
    : `Checkpoint ${checkpoint} taken, in memory only: nothing went to disk, since the server has no --checkpoint file.`;
}

function describe({ id, time, kind, error }) {
  return [`${id}: ${kinds[kind] ?? kind}`, clock(1000 * time), ...error === null ? [] : [`error ${brief(error)}`]].join(', ');
}
