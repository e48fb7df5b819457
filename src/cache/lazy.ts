import { type Behaviour, decorator, functionForm } from '../core/decorate/behaviour.js';
import { decorateField } from '../core/classes/fields.js';
import { bareOrCalled } from '../core/decorate/forms.js';
import { checkOptions, misuse } from '../core/decorate/options.js';
import type { Fn, Member } from '../core/types.js';
import { ONCE, type OnceOptions } from './once.js';

const LAZY: Behaviour<OnceOptions> = { ...ONCE, name: 'Lazy', on: ['getter'] };

/** Computes a getter, or a Babel field's initializer, once for each instance, when first read. */
export function Lazy(target: object, member: Member, descriptor?: PropertyDescriptor): void;
/** Computes a getter, or a Babel field's initializer, once for each instance, when first read. */
export function Lazy(
  options?: OnceOptions,
): (target: object, member: Member, descriptor?: PropertyDescriptor) => void;
export function Lazy(...input: unknown[]): unknown {
  return bareOrCalled(
    'Lazy',
    ['getter', 'field'],
    input,
    ({ kind, layer, slot }, [options], place) => {
      if (kind === 'getter') return (decorator(LAZY, [options]) as Fn)(...place);
      checkOptions(layer, options, {});
      if (!slot.initializer) {
        misuse(layer, "only Babel hands over a field's initializer; write a getter instead");
      }
      return decorateField(layer, slot, { lazy: true });
    },
  );
}

/** The function form of `@Lazy`: a function that computes its value when first called. */
export function lazy<R>(compute: () => R): () => R {
  return functionForm(LAZY, compute);
}
