import { decorateField } from '../core/classes/fields.js';
import { bareOrCalled } from '../core/decorate/forms.js';
import { freezeOne, isCollection } from '../core/classes/freeze.js';
import { isPrototype } from '../core/decorate/layer.js';
import { checkOptions, misuse } from '../core/decorate/options.js';
import type { Site } from '../core/decorate/site.js';
import type { PropertyDecorator } from '../core/types.js';
import { tagOf } from '../core/values.js';

function freezeDeeply(root: unknown): unknown {
  // Items added to a set are visited by the loop over it, so there is no recursion to overflow.
  const values = new Set([root]);
  for (const value of values) {
    // Bytes cannot be frozen, and a function is code, which others may own.
    if (typeof value !== 'object' || !value || ArrayBuffer.isView(value)) continue;
    // A global pattern writes its `lastIndex` whenever it is used.
    if (tagOf(value) === 'RegExp') continue;
    for (const key of Reflect.ownKeys(value)) {
      values.add(Object.getOwnPropertyDescriptor(value, key)!.value);
    }
    if (isCollection(value)) value.forEach((item, key) => values.add(item).add(key));
    freezeOne(value);
  }
  return root;
}

function immutableField({ layer, slot }: Site, [options]: unknown[]): unknown {
  checkOptions(layer, options, {});
  return decorateField(layer, slot, {
    initial: isPrototype(layer.target!) ? undefined : freezeDeeply,
    write: (_self, value, first) =>
      first ? freezeDeeply(value) : misuse(layer, 'it cannot be assigned again'),
  });
}

/** Freezes a field's first value deeply. A later assignment throws a `TypeError`. */
export const Immutable: PropertyDecorator & (() => PropertyDecorator) = (...input: unknown[]) =>
  bareOrCalled('Immutable', ['field'], input, immutableField);
