// The form of the output stage. It shows what the server has, except in a field that is being edited.

import { byId } from './text.js';

const fields = () => [...byId('feel').querySelectorAll('input')];

export function showFeel({ gain, smoothing_seconds: seconds, dead_zone: deadZone, max_speed: maxSpeed }) {
  const values = { gain, smoothing: Math.round(1e6 * seconds) / 1e3, dead_zone: deadZone, max_speed: maxSpeed ?? '' };
  for (const field of fields()) {
    if (field !== document.activeElement) field.value = values[field.name];
  }
}

/** Calls `send` with the arguments of the control `output` whenever a field has been changed. */
export function onFeel(send) {
  for (const field of fields()) {
    field.addEventListener('change', () => {
      const value = field.value === '' ? field.dataset.off : field.value;
      if (field.reportValidity()) send({ [field.name]: field.name === 'smoothing' ? `${value}ms` : value });
    });
  }
}
