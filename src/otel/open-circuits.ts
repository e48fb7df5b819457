import type { Attributes, ObservableCallback } from '@opentelemetry/api';
import { createEvent } from '../core/events.js';
import { resettables } from '../core/resettable.js';
import { attributesOf } from './attributes.js';

/** Makes a gauge's callback. It counts the circuits themselves, so the count cannot drift. */
export function observeOpenCircuits(): ObservableCallback {
  // A series stays once it is known: an SDK may repeat the last value of one that is left out.
  const series = new Map<string, { attributes: Attributes; open: number }>();

  return (result) => {
    for (const each of series.values()) each.open = 0;
    for (const state of resettables.items()) {
      const open = state.stats?.().open;
      if (!state.layer || open === undefined) continue;
      const attributes = attributesOf(createEvent(state.layer, 'open'));
      const id = JSON.stringify(attributes);
      series.set(id, { attributes, open: open + (series.get(id)?.open ?? 0) });
    }
    for (const { open, attributes } of series.values()) result.observe(open, attributes);
  };
}
