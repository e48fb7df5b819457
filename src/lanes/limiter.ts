import type { Call } from '../core/call/call.js';
import { now } from '../core/call/clock.js';
import { PendingCalls } from '../core/call/pending-calls.js';
import { refuseObservables } from '../core/call/promises.js';
import { withCall } from '../core/call/with-call.js';
import type { Invoke, Layer } from '../core/decorate/layer.js';
import { type Setting, type Settled, settingsFor } from '../core/decorate/settings.js';
import { QueueFullError } from '../core/errors/queue-full.js';
import { TimeoutError } from '../core/errors/timeout.js';
import { emit } from '../core/events.js';
import {
  leaseFrom,
  type RemoteLimits,
  type RemoteOptions,
  remoteStoreFor,
  type Turn,
} from '../core/remote.js';
import type { Stats } from '../core/state.js';
import { noop } from '../core/values.js';
import { workerd } from '../core/workerd.js';
import { ignoreArguments, keyFor } from '../keys/key.js';
import type { Key } from '../keys/tokens.js';
import { type Lanes, total } from './lanes.js';
import type { QueueOptions } from './options.js';
import type { Queue, Start } from './queue.js';
import { markRefusal } from './refusals.js';
import { WorkerRequest } from './requests.js';

type Options = QueueOptions<unknown, unknown[], Setting> & RemoteOptions<Setting>;
type Settings = QueueOptions<unknown, unknown[]> & RemoteOptions;

/** One owner's calls to one member, in queues that other members may share. */
export class QueuedCalls extends PendingCalls {
  constructor(
    layer: Layer,
    public queues: Lanes<Queue>,
  ) {
    super(layer, { refused: 0 });
  }

  override stats(): Partial<Stats> {
    const queues = this.queues.all();
    return {
      pending: this.calls.size,
      running: total(queues, (queue) => queue.running),
      queued: total(queues, (queue) => queue.waiting),
      ...this.counts,
      keys: queues.length,
    };
  }
}

/** What is particular to a lock or a rate limit, whose options for one owner are `S`. */
export interface Limit<S> {
  readonly createState: (self: unknown) => QueuedCalls;
  /** The queue for a call. It must be advanced afterwards, or it would never be released. */
  readonly takeQueue: (state: QueuedCalls, key: Key, settings: S, self: unknown) => Queue;
  /** If set, a call that would have to wait gets this error instead. */
  readonly refusal?: (retryAfter: number, settings: S) => Error;
  /** With a store: gets the call its turn among all processes, once it has one in this. */
  readonly takeTurn: (store: RemoteLimits, turn: Turn, settings: S) => Promise<number>;
  /** With a store: whether the queue here is only for asking for a turn, and not for the run. */
  readonly onlyToAsk?: boolean;
}

/** Lets calls through a queue. */
export function limitCalls<O extends Options>(
  layer: Layer,
  options: O,
  below: Invoke,
  limit: Limit<Settled<O>>,
): Invoke {
  const next = refuseObservables(layer, below);
  const keyOf = keyFor(layer, options, ignoreArguments);
  const settingsOf = settingsFor(layer, options) as (self: unknown) => Settled<O> & Settings;
  const isRemote = options.store ?? options.namespace ?? options.lease;
  const storeOf = isRemote ? remoteStoreFor<RemoteLimits>(layer, options) : undefined;

  function refuse(state: QueuedCalls, call: Call, retryAfter: number): void {
    const error =
      limit.refusal?.(retryAfter, settingsOf(call.self)) ??
      new QueueFullError(`${layer.label}: its queue is full.`);
    state.count('refused');
    emit(layer, 'refuse', { error });
    call.reject(markRefusal(error));
  }

  function timeOut(call: Call): void {
    const { queueTimeout } = settingsOf(call.self);
    const error = new TimeoutError(`${layer.label}: no turn came within ${queueTimeout} ms.`);
    emit(layer, 'timeout', { error });
    call.abort(markRefusal(error));
  }

  /** Times a call out unless `start` comes in time. */
  function within(ms: number, call: Call, start: Start): Start {
    const stopTimer = call.setTimer(() => timeOut(call), ms);
    return (holder, args) => {
      stopTimer();
      start(holder, args);
    };
  }

  /** Calls `start` when `holder`, which is the call or a fork of it, has its turn in this process. */
  function enqueue(
    state: QueuedCalls,
    call: Call,
    holder: Call,
    key: Key,
    args: unknown[],
    start: Start,
  ): void {
    const settings = settingsOf(call.self);
    const { maxQueue = Infinity, queueTimeout = Infinity } = settings;
    const request = workerd && WorkerRequest.follow(holder);
    const queue = limit.takeQueue(state, key, settings, call.self);
    if (!call.open) {
      queue.advance();
    } else if (queue.isFree) {
      queue.admit(holder);
      queue.advance();
      start(holder, args);
    } else if (limit.refusal || queue.waiting >= maxQueue) {
      const retryAfter = queue.delay();
      queue.advance();
      refuse(state, call, retryAfter);
    } else {
      const onTurn = queueTimeout === Infinity ? start : within(queueTimeout, call, start);
      queue.wait(holder, args, onTurn, request);
      emit(layer, 'queue');
    }
  }

  function run(call: Call, args: unknown[]): void {
    call.emitWaitTime();
    call.execute(next, args);
  }

  function limitHere(call: Call, args: unknown[], state: QueuedCalls): void {
    enqueue(state, call, call, keyOf(call.self, args), args, run);
  }

  function limitEverywhere(call: Call, args: unknown[], state: QueuedCalls): void {
    const settings = settingsOf(call.self);
    const { maxQueue = Infinity, queueTimeout = Infinity, namespace, lease } = settings;
    const key = keyOf(call.self, args);
    const store = storeOf!(call.self);
    const digest = store.digest(layer, key);
    const waits = !limit.refusal && maxQueue > 0;
    const deadline = now() + (waits ? queueTimeout : 0);
    const holder = limit.onlyToAsk ? call.fork(noop, noop) : call;
    const onTurn = (wait: unknown): void => {
      if (holder !== call) holder.resolve(undefined);
      if (!wait) run(call, args);
      else if (waits) timeOut(call);
      else refuse(state, call, wait as number);
    };
    enqueue(state, call, holder, key, args, () => {
      const patience = Math.max(deadline - now(), 0);
      const turn = {
        layer,
        call,
        namespace: namespace!,
        lease: leaseFrom(lease),
        digest,
        patience,
      };
      call.waitFor(limit.takeTurn(store, turn, settings), onTurn);
    });
  }

  return withCall(layer, storeOf ? limitEverywhere : limitHere, limit.createState);
}
