import type { Layer } from '../core/decorate/layer.js';
import { misuse } from '../core/decorate/options.js';
import type { Member } from '../core/types.js';
import { chainOf, show } from '../core/values.js';
import type { ChangeListener, ObserveOptions } from './options.js';
import { existingTracker, Tracker } from './tracker.js';

/** Reports the changes to a property of an existing object, on top of any accessor that it has. */
export function trackProperty(
  layer: Layer,
  object: object,
  property: Member,
  listener: ChangeListener,
  options: ObserveOptions,
): void {
  // An observed field gets its tracker when it is read. A second would put proxies around proxies.
  Reflect.get(object, property);
  const existing = existingTracker(object, property, options);
  if (existing) return void existing.listeners.push(listener);

  const holder = chainOf(object).find((link) => Object.hasOwn(link, property));
  const below = holder
    ? Object.getOwnPropertyDescriptor(holder, property)!
    : { writable: true, enumerable: true };
  let kept: unknown = below.value;
  const read = (): unknown => (below.get ? below.get.call(object) : kept);
  const tracker = new Tracker(object, property, listener, options);
  const write = (assigned: unknown): void => {
    const previous = read();
    const value = tracker.accept(assigned, previous);
    if (Object.is(value, previous)) return;
    if (below.set) below.set.call(object, value);
    else kept = value;
    tracker.assigned(read(), previous);
  };
  const replaced = Reflect.defineProperty(object, property, {
    configurable: true,
    enumerable: below.enumerable,
    get: () => tracker.viewOf(read()),
    set: below.writable || below.set ? write : undefined,
  });
  if (!replaced) misuse(layer, `${show(property)} cannot be watched on a frozen or sealed object`);
}
