import { type Behaviour, decorator, functionForm } from '../core/decorate/behaviour.js';
import { decorateField } from '../core/classes/fields.js';
import { bareOrCalled } from '../core/decorate/forms.js';
import { checkOptions, misuse } from '../core/decorate/options.js';
import type { Site } from '../core/decorate/site.js';
import type { Fn, GetterDecorator } from '../core/types.js';
import { ONCE, type OnceOptions } from './once.js';

const LAZY: Behaviour<OnceOptions> = { ...ONCE, name: 'Lazy', on: ['getter'] };

function lazyMember({ kind, layer, slot }: Site, [options]: unknown[], place: unknown[]): unknown {
  if (kind === 'getter') return (decorator(LAZY, [options]) as Fn)(...place);
  checkOptions(layer, options, {});
  if (!slot.initializer) {
    misuse(
      layer,
      "only Babel's legacy mode hands over a field's initializer; write a getter instead",
    );
  }
  return decorateField(layer, slot, { lazy: true });
}

/** Computes a getter, or a Babel field's initializer, once for each instance, when first read. */
export const Lazy: GetterDecorator & ((options?: OnceOptions) => GetterDecorator) = (
  ...input: unknown[]
) => bareOrCalled('Lazy', ['getter', 'field'], input, lazyMember);

/** The function form of `@Lazy`: a function that computes its value when first called. */
export function lazy<R>(compute: () => R): () => R {
  return functionForm(LAZY, compute);
}
