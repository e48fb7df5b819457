import { decorateField } from '../core/classes/fields.js';
import { expectsInitialValue } from '../core/classes/initial-value.js';
import { needingArgument } from '../core/decorate/forms.js';
import { check, checkOptions, FUNCTION } from '../core/decorate/options.js';
import type { FieldDecoratorOf } from '../core/types.js';
import { type ChangeListener, OBSERVE_RULES, type ObserveOptions } from './options.js';
import { unwrap } from './parts.js';
import { Tracker } from './tracker.js';

/** Calls back for each change to a field, however deep, but not for its initial value. */
export function Observe<This>(
  callback: ChangeListener<This>,
  options?: ObserveOptions,
): FieldDecoratorOf<This>;
export function Observe(...input: unknown[]): unknown {
  return needingArgument('Observe', ['field'], input, 'callback', ({ layer, slot }) => {
    const callback = input[0] as ChangeListener;
    check(layer, 'callback', callback, FUNCTION);
    const options = checkOptions(layer, input[1], OBSERVE_RULES);
    layer.options = { callback, ...options };

    const trackers = new WeakMap<object, Tracker>();
    const trackerOf = (self: object): Tracker =>
      trackers.get(self) ??
      trackers.set(self, new Tracker(self, layer.member!, callback, options)).get(self)!;
    const isInitial = expectsInitialValue(layer);
    return decorateField(layer, slot, {
      read: (self, value) => trackerOf(self).viewOf(value),
      write: (self, value, first, previous, declared) =>
        isInitial(self, first, declared) ? unwrap(value) : trackerOf(self).accept(value, previous),
      written(self, value, first, previous, declared) {
        if (!isInitial(self, first, declared)) trackerOf(self).assigned(value, previous);
      },
    });
  });
}
