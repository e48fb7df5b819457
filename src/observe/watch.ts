import { isAdopted, onAdoption } from '../core/classes/adoption.js';
import { report } from '../core/events.js';
import { needingArgument } from '../core/decorate/forms.js';
import { type Layer, record } from '../core/decorate/layer.js';
import { check, checkOptions } from '../core/decorate/options.js';
import type { Site } from '../core/decorate/site.js';
import { ownerOf } from '../core/owners.js';
import type { Decorator, Fn, Member } from '../core/types.js';
import { hasMethod, isObject } from '../core/values.js';
import { createFinalizer, type Reference, referenceTo } from '../core/weak.js';
import { defaultContainer } from '../di/default.js';
import { followToken } from '../di/resolving/follow.js';
import { TOKEN, type Token } from '../di/model/token.js';
import { trackProperty } from './property.js';
import { type ChangeListener, OBSERVE_RULES, type ObserveOptions } from './options.js';

/** The way to list whom a watching method runs for. It holds no instance alive. */
function audienceOf(layer: Layer): () => object[] {
  const target = layer.target!;
  const live = new Set<Reference<object>>();
  const references = new WeakMap<object, Reference<object>>();
  const finalizer = createFinalizer((gone: Reference<object>) => live.delete(gone));
  let seesInstances = false;
  let disposed = false;

  onAdoption(target, layer.member!, (instance) => {
    if (references.has(ownerOf(instance))) return;
    const reference = referenceTo(instance);
    references.set(ownerOf(instance), reference);
    live.add(reference);
    finalizer?.register(instance, reference);
    seesInstances = true;
  });
  const state = {
    dispose(self: unknown): void {
      if (self === target) disposed = true;
      else live.delete(references.get(self as object)!);
    },
  };
  layer.states = { single: true, of: () => state, existing: () => state };

  return () => {
    if (seesInstances || isAdopted(target)) return [...live].flatMap((each) => each.deref() ?? []);
    return disposed ? [] : [target];
  };
}

function watch(layer: Layer, source: unknown, property: Member, options: ObserveOptions): void {
  const audience = audienceOf(layer);
  const notify: ChangeListener = (...change) => {
    const errors: unknown[] = [];
    for (const self of audience()) {
      try {
        (self as Record<Member, Fn>)[layer.member!](...change);
      } catch (error) {
        // One instance's failure must not hide the change from the others.
        if (errors.push(error) > 1) report(layer, self, error);
      }
    }
    if (errors.length) throw errors[0];
  };
  const isStatic =
    typeof source === 'function' && Object.prototype.propertyIsEnumerable.call(source, property);
  if (isStatic || !TOKEN[1](source))
    return trackProperty(layer, source as object, property, notify, options);

  let current: unknown;
  const tracked = new WeakSet<object>();
  followToken(defaultContainer.scope, source as Token, (provided) => {
    current = provided;
    if (!isObject(provided) || tracked.has(provided)) return;
    tracked.add(provided);
    const listener: ChangeListener = (...change) => current === provided && notify(...change);
    try {
      trackProperty(layer, provided, property, listener, options);
    } catch (error) {
      // Whoever provided or injected the object is not at fault.
      report(layer, undefined, error);
    }
  });
}

/**
 * Runs a method for each change to a property of an object, or of what `defaultContainer` provides
 * for a token. Under `@WithFields` or a container it runs for each instance, else on the prototype.
 */
export function Watch(
  objectOrToken: object | Token,
  property: Member,
  options?: ObserveOptions,
): Decorator;
export function Watch(...input: unknown[]): unknown {
  const [source, property, given] = input;
  const decorate = ({ layer, slot, whenDefined }: Site): void => {
    check(layer, 'the first argument', source, [
      'an object or a token',
      () => isObject(source) || TOKEN[1](source),
    ]);
    check(layer, 'the property', property, [
      'a name',
      () => /^s(tring|ymbol)$/.test(typeof property),
    ]);
    const options = checkOptions(layer, given, OBSERVE_RULES);
    layer.options = { source, property, ...options };
    record(layer, slot.value);
    whenDefined(() => watch(layer, source, property as Member, options));
  };
  // Its own arguments look like a compiler's, except that options are no method's descriptor.
  const bare = hasMethod(given, 'value') || hasMethod(property, 'addInitializer');
  return needingArgument('Watch', ['method'], input, 'objectOrToken, property', decorate, bare);
}
