import { PendingCalls } from '../core/call/pending-calls.js';
import type { Call } from '../core/call/call.js';
import { QueueFullError } from '../core/errors/queue-full.js';
import { TimeoutError } from '../core/errors/timeout.js';
import { emit } from '../core/events.js';
import type { Invoke, Layer } from '../core/decorate/layer.js';
import { DURATION, FUNCTION, type Rules, SCOPE, TEXT, WHOLE } from '../core/decorate/options.js';
import { refuseObservables, rejectOnThrow } from '../core/call/promises.js';
import {
  isRemote,
  remoteFinder,
  type RemoteGates,
  type RemoteOptions,
  type RemoteStore,
  type StoreOf,
  type Turn,
} from '../core/remote.js';
import { keepState, type Stats } from '../core/states.js';
import { setTimer } from '../core/call/clock.js';
import type { ErrorOptions, KeyOptions } from '../core/types.js';
import { type Lanes, total } from './lanes.js';
import type { Queue, Start } from './queue.js';
import { turnedAway } from './refusals.js';
import { ignoreArguments, keyedBy } from '../keys/table.js';

/** What every decorator with a queue takes. */
export interface QueueOptions<This = unknown, A extends unknown[] = never>
  extends KeyOptions<This, A>, ErrorOptions<This>, Pick<RemoteOptions, 'namespace'> {
  /** Refuses further waiters with a `QueueFullError`. Default: no limit. */
  maxQueue?: number;
  /** Rejects a call that has waited so long with a `TimeoutError`. Default: no limit. */
  queueTimeout?: number;
  /** A `redisStore`, which makes it hold across processes. */
  store?: StoreOf<This, RemoteStore>;
}

export const QUEUE_RULES: Rules<QueueOptions> = {
  maxQueue: WHOLE,
  queueTimeout: DURATION,
  key: FUNCTION,
  scope: SCOPE,
  store: [
    'a redisStore, or a function that returns one',
    (value) => FUNCTION[1](value) || isRemote(value),
  ],
  namespace: TEXT,
  onError: FUNCTION,
};

/** One owner's calls to one member, in queues that other members may share. */
class Gate extends PendingCalls {
  refused = 0;

  constructor(
    layer: Layer,
    readonly queues: Lanes<Queue>,
  ) {
    super(layer);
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

/** What is particular to one kind of gate. */
export interface Gating {
  readonly queuesOf: (self: unknown) => Lanes<Queue>;
  /** If set, a call that would have to wait gets this error instead. */
  readonly refusal?: (retryAfter: number) => Error;
  /** With a store: gets the call its turn among all processes, once it has one in this. */
  readonly remotely: (store: RemoteGates, turn: Turn) => Promise<number>;
}

/** Lets calls through a queue. */
export function gated(
  layer: Layer,
  below: Invoke,
  { queuesOf, refusal, remotely }: Gating,
): Invoke {
  const options: QueueOptions<unknown, unknown[]> & RemoteOptions = layer.options;
  const { maxQueue = Infinity, queueTimeout = Infinity } = options;
  const next = refuseObservables(layer, below);
  const partsOf = keyedBy(options, ignoreArguments);
  const gateOf = keepState(layer, (self) => new Gate(layer, queuesOf(self)));
  const isShared = options.store ?? options.namespace ?? options.lease;
  const storeOf = isShared ? remoteFinder<RemoteGates>(layer) : undefined;

  function refuse(gate: Gate, call: Call, retryAfter: number): void {
    const error = refusal?.(retryAfter) ?? new QueueFullError(`${layer.label}: its queue is full.`);
    gate.refused++;
    emit(layer, 'refuse', { error });
    call.reject(turnedAway(error));
  }

  function timeOut(call: Call): void {
    const error = new TimeoutError(`${layer.label}: no turn came within ${queueTimeout} ms.`);
    emit(layer, 'timeout', { error });
    call.abort(turnedAway(error), true);
  }

  function limitWait(call: Call): (() => void) | undefined {
    return queueTimeout === Infinity ? undefined : setTimer(() => timeOut(call), queueTimeout);
  }

  const startHere: Start = (call, self, args) => call.perform(next, self, args);

  /** The way to start a call that, after its turn here, needs one in the store too. */
  function remoteStart(
    gate: Gate,
    self: unknown,
    args: unknown[],
    parts: readonly unknown[],
  ): Start {
    const store = storeOf!(self);
    const digest = store.digest(layer, parts);
    const waits = !refusal && maxQueue > 0;
    const deadline = Date.now() + (waits ? queueTimeout : 0);
    return (call) => {
      const turn = { layer, call, self, digest, patience: Math.max(deadline - Date.now(), 0) };
      call.perform(
        () => remotely(store, turn),
        self,
        args,
        (wait) => {
          if (!wait) call.perform(next, self, args);
          else if (waits) timeOut(call);
          else refuse(gate, call, wait as number);
        },
      );
    };
  }

  return rejectOnThrow((self, args, parent) => {
    const gate = gateOf(self);
    const parts = partsOf(self, args);
    const start = storeOf ? remoteStart(gate, self, args, parts) : startHere;
    const queue = gate.queues.take(parts);
    const call = gate.open(self, parent);
    if (!call.open) {
      queue.advance();
    } else if (queue.isFree) {
      queue.admit(call);
      queue.advance();
      start(call, self, args);
    } else if (refusal || queue.waiting >= maxQueue) {
      const retryAfter = queue.delay();
      queue.advance();
      refuse(gate, call, retryAfter);
    } else {
      queue.wait(call, self, args, start, limitWait(call));
      emit(layer, 'queue');
    }
    return call.promise;
  });
}
