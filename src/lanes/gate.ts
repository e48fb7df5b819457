import { Activity } from '../core/activity.js';
import type { Call } from '../core/call.js';
import { QueueFullError } from '../core/errors/queue-full.js';
import { TimeoutError } from '../core/errors/timeout.js';
import { emit } from '../core/events.js';
import type { Invoke, Layer } from '../core/layer.js';
import { DURATION, FUNCTION, type Rules, SCOPE, WHOLE } from '../core/options.js';
import { awaitable, rejecting } from '../core/promises.js';
import { keepState, type Stats } from '../core/states.js';
import { setTimer } from '../core/timers.js';
import type { KeyOptions } from '../core/types.js';
import { type Lanes, total } from './lanes.js';
import type { Queue } from './queue.js';
import { ignoreArguments, keyedBy } from '../keys/table.js';

/** What every decorator with a queue takes. */
export interface QueueOptions<This = unknown, A extends unknown[] = never> extends KeyOptions<
  This,
  A
> {
  /** Refuses further waiters with a `QueueFullError`. Default: no limit. */
  maxQueue?: number;
  /** Rejects a call that has waited so long with a `TimeoutError`. Default: no limit. */
  queueTimeout?: number;
}

export const QUEUE_RULES: Rules<QueueOptions> = {
  maxQueue: WHOLE,
  queueTimeout: DURATION,
  key: FUNCTION,
  scope: SCOPE,
};

/** One owner's calls to one member, in queues that other members may share. */
class Gate extends Activity {
  refused = 0;

  constructor(
    layer: Layer,
    readonly queues: Lanes<Queue>,
  ) {
    super(layer);
  }

  refuse(call: Call, error: Error): void {
    this.refused++;
    emit(this.layer, 'refuse', { error });
    call.reject(error);
  }

  override stats(): Partial<Stats> {
    const queues = this.queues.all();
    return {
      ...super.stats(),
      running: total(queues, (queue) => queue.running),
      queued: total(queues, (queue) => queue.waiting),
      refused: this.refused,
      keys: queues.length,
    };
  }
}

/** Lets calls through a queue. With `refusal`, a call that would have to wait gets its error. */
export function gated(
  layer: Layer,
  below: Invoke,
  queuesOf: (self: unknown) => Lanes<Queue>,
  refusal?: (retryAfter: number) => Error,
): Invoke {
  const options: QueueOptions<unknown, unknown[]> = layer.options;
  const { maxQueue = Infinity, queueTimeout } = options;
  const next = awaitable(layer, below);
  const partsOf = keyedBy(options, ignoreArguments);
  const gateOf = keepState(layer, (self) => new Gate(layer, queuesOf(self)));

  function limitWait(call: Call): () => void {
    const giveUp = (): void => {
      const error = new TimeoutError(`${layer.label}: no turn came within ${queueTimeout} ms.`);
      emit(layer, 'timeout', { error });
      call.abort(error, true);
    };
    return setTimer(giveUp, queueTimeout!);
  }

  return rejecting((self, args, parent) => {
    const gate = gateOf(self);
    const queue = gate.queues.take(partsOf(self, args));
    const call = gate.open(self, parent);
    if (!call.open) {
      queue.advance();
    } else if (queue.isFree) {
      queue.admit(call);
      queue.advance();
      call.perform(next, self, args);
    } else if (refusal || queue.waiting >= maxQueue) {
      const error = refusal?.(queue.delay());
      queue.advance();
      gate.refuse(call, error ?? new QueueFullError(`${layer.label}: its queue is full.`));
    } else {
      const start = (): void => call.perform(next, self, args);
      queue.wait(call, start, queueTimeout === undefined ? undefined : limitWait(call));
      emit(layer, 'queue');
    }
    return call.promise;
  });
}
