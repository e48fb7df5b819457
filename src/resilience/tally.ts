import { PendingCalls } from '../core/call/pending-calls.js';
import type { Layer } from '../core/decorate/layer.js';
import type { Stats } from '../core/states.js';

/** Pending calls, and a count of the times that the layer stepped in. */
export class Tally extends PendingCalls {
  count = 0;

  constructor(
    layer: Layer,
    private readonly counted: 'retries' | 'timeouts' | 'fallbacks',
  ) {
    super(layer);
  }

  override stats(): Partial<Stats> {
    return { ...super.stats(), [this.counted]: this.count };
  }
}
