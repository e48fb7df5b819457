import { randomUUID } from 'node:crypto';
import type { Run } from '../../core/call/run.js';
import { createLayer, type Layer } from '../../core/decorate/layer.js';
import type { StoreError } from '../../core/errors/store.js';
import { report } from '../../core/events.js';
import { noop } from '../../core/values.js';
import { type Reference, referenceTo } from '../../core/weak.js';
import type { Subscriber, Subscription } from './backend.js';
import { pause } from './timers.js';

/** Hears what happens to keys, in any process. */
export interface Listener {
  /** Where failures of the whole store are reported. */
  readonly layer: Layer;
  /** Messages may have been missed. */
  onGap(): void;
  /** `cause` starts with `INVALIDATED`, or else names who wrote or released the key. */
  onChange(key: string, cause: string): void;
}

export const INVALIDATED = '-';

/** Waiters also look for themselves this often, in case a message is lost or Redis has frozen. */
const POLL_EVERY = 250;

/** The message that tells every process of a change to a key. */
export function messageOf(cause: string, key: string): string {
  return `${cause} ${key}`;
}

/** Passes the messages of a store's subscription on to its caches, and to the calls that wait. */
export class Bus implements Subscriber {
  /** The cause of invalidations that this store has applied already, and need not hear again. */
  readonly ownInvalidation = INVALIDATED + randomUUID();
  /** Stands for the store in events and warnings. */
  readonly layer = createLayer('redisStore');
  /** Held weakly, since function forms come and go. */
  private readonly references = new Set<Reference<Listener>>();
  private readonly waiters = new Map<string, Set<() => void>>();

  listen(listener: Listener): void {
    this.references.add(referenceTo(listener));
  }

  /** Tells this process of a change to a key. */
  notify(key: string, cause: string): void {
    for (const listener of this.listeners()) listener.onChange(key, cause);
    for (const wake of this.waiters.get(key) ?? []) wake();
  }

  onMessage(message: string): void {
    const space = message.indexOf(' ');
    const cause = message.slice(0, space);
    if (cause !== this.ownInvalidation) this.notify(message.slice(space + 1), cause);
  }

  onGap(): void {
    for (const listener of this.listeners()) listener.onGap();
  }

  /** Reports a failure that is the whole store's, through each of its caches. */
  onError(error: StoreError): void {
    const layers = this.listeners().map(({ layer }) => layer);
    for (const layer of layers.length ? layers : [this.layer]) {
      report(layer, undefined, error, 'store-error', error.message.replace(/\.$/, ''));
    }
  }

  wakeAll(): void {
    for (const waiters of this.waiters.values()) for (const wake of waiters) wake();
  }

  /**
   * Asks until `ask` gives no time to wait, and again as soon as a message names the key. It ends
   * early if the run is given up on.
   */
  async poll(
    subscription: Subscription,
    key: string,
    run: Run,
    ask: () => Promise<number>,
  ): Promise<void> {
    let resume = noop;
    let woken: boolean;
    const wake = (): void => {
      woken = true;
      resume();
    };
    const waiters = this.waiters.get(key) ?? new Set();
    this.waiters.set(key, waiters.add(wake));
    try {
      while (run.open) {
        woken = false;
        const wait = await ask();
        if (!wait) break;
        if (woken) continue;
        // A message sent before the subscription was open is lost, so it is worth asking again.
        void subscription.open()?.then(() => subscription.session && wake());
        await pause(run, Math.min(wait, POLL_EVERY), (end) => (resume = end));
      }
    } finally {
      waiters.delete(wake);
      if (!waiters.size) this.waiters.delete(key);
    }
  }

  private listeners(): Listener[] {
    return [...this.references].flatMap((reference) => {
      const listener = reference.deref();
      if (!listener) this.references.delete(reference);
      return listener ?? [];
    });
  }
}
