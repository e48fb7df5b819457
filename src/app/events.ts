import { report } from '../core/events.js';
import { createLayer, type Layer } from '../core/decorate/layer.js';
import { check, FUNCTION } from '../core/decorate/options.js';
import type { Member } from '../core/types.js';

// A method's parameters are bivariant, so a listener may declare the types that it expects.
type Listener = { listen(...args: unknown[]): unknown }['listen'];

/** Shows a failure that has no caller, and must not stop the other listeners or routes. */
export function complain(layer: Layer, error: unknown): void {
  report(layer, undefined, error);
  console.error(`${layer.label} failed:`, error);
}

/** A synchronous event bus. */
export class EventBus {
  private readonly listeners = new Map<Member, readonly Listener[]>();

  /** Subscribes, and returns the function that unsubscribes. */
  on(event: Member, listener: Listener): () => void {
    check({ label: 'appEvents.on' }, 'the listener', listener, FUNCTION);
    this.listeners.set(event, [...(this.listeners.get(event) ?? []), listener]);
    return () => this.off(event, listener);
  }

  /** Unsubscribes. */
  off(event: Member, listener: Listener): void {
    const others = this.listeners.get(event)?.filter((each) => each !== listener);
    if (others?.length) this.listeners.set(event, others);
    else this.listeners.delete(event);
  }

  /** Calls the event's listeners. One that throws does not stop the others. */
  emit(event: Member, ...args: unknown[]): void {
    for (const listener of this.listeners.get(event) ?? []) {
      try {
        listener(...args);
      } catch (error) {
        complain({ ...createLayer('appEvents'), label: `A listener of ${String(event)}` }, error);
      }
    }
  }
}

/** Emits `appStarted` with the application, and `moduleStarted` with each module. */
export const appEvents: EventBus = /* @__PURE__ */ new EventBus();
