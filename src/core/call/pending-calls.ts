import { Call } from './call.js';
import { dropError } from './drops.js';
import { emit } from '../events.js';
import type { Layer } from '../decorate/layer.js';
import { List } from '../list.js';
import type { Run } from './run.js';
import type { State, Stats } from '../states.js';

/** The state of a layer that makes callers wait: their unsettled calls. */
export class PendingCalls implements State {
  readonly calls = new List<Call>();

  /** `layers` are all that use this state, where several members share it. */
  constructor(
    readonly layer: Layer,
    private readonly layers: readonly Layer[] = [layer],
  ) {}

  /** Opens a call for one caller. If that caller has given up already, it comes back closed. */
  open(self: unknown, parent: Run | undefined): Call {
    const call = new Call(this);
    call.join(self, parent);
    return call;
  }

  /** The error with which to drop calls, saying why. */
  drop(why: string): Error {
    emit(this.layer, 'abort');
    return dropError(this.layers, why);
  }

  cancel(): void {
    if (!this.calls.size) return;
    const reason = this.drop('cancelled');
    for (const call of this.calls.items()) call.abort(reason);
  }

  dispose(self: unknown, owned: boolean): void {
    let error: Error | undefined;
    const reason = (): Error => (error ??= this.drop('disposed of'));
    // A call with a run above is left to that run, which other instances may share.
    for (const call of this.calls.items()) {
      if (owned && !call.callers) call.abort(reason());
      else call.withdraw(self, reason);
    }
  }

  stats(): Partial<Stats> {
    return { pending: this.calls.size };
  }
}
