import { type Behaviour, decorator, functionForm } from '../core/decorate/behaviour.js';
import { follow } from '../core/call/drops.js';
import { report } from '../core/events.js';
import { check, FUNCTION } from '../core/decorate/options.js';
import { refuseObservables } from '../core/call/promises.js';
import type { AnyFunction, Decorator, ErrorOptions } from '../core/types.js';
import { isThenable, noop } from '../core/values.js';
import { TAGS, type Tags } from './options.js';
import { CATCH_UP, dropTag, registry } from './registry.js';
import { tagsOf } from './tag-index.js';

/** Forgets all that carries any of these tags: in memory at once, in stores when it resolves. */
export function invalidateTags(...tags: string[]): Promise<void> {
  for (const tag of tags) {
    check({ label: 'invalidateTags' }, 'a tag', tag, ['a string', () => typeof tag === 'string']);
  }
  const remote = [...registry.stores].flatMap((store) => tags.map((tag) => store.dropTag(tag)));
  return Promise.all([...tags.map(dropTag), ...remote]).then(noop);
}

/** Forgets every result and pending run that any decorator holds in memory. */
export function clearCaches(): void {
  registry.clearedAt = ++registry.epoch;
  // A store's failure has been reported already.
  dropTag(CATCH_UP).catch(noop);
}

const INVALIDATES: Behaviour<ErrorOptions & { tags: Tags<unknown, unknown[]> }> = {
  name: 'Invalidates',
  first: 'tags',
  rules: { tags: TAGS, onError: FUNCTION },
  build(layer, options, below) {
    const next = refuseObservables(layer, below);
    return (self, args, run) => {
      // Derived first: a faulty function must not fail a write that has already happened.
      const tags = tagsOf(layer, options.tags, self, args);
      const invalidate = (): Promise<void> =>
        invalidateTags(...tags).catch((error) => report(layer, self, error, 'store-error'));
      const result = next(self, args, run);
      if (isThenable(result)) {
        return follow(layer, result, (value) => invalidate().then(() => value));
      }
      void invalidate();
      return result;
    };
  },
};

/** Invalidates tags once the method has succeeded. A store's failure does not fail the call. */
export function Invalidates<This, A extends unknown[] = never>(
  tags: Tags<This, A>,
  options?: ErrorOptions<This>,
): Decorator<This, A>;
export function Invalidates(...input: unknown[]): unknown {
  return decorator(INVALIDATES, input);
}

/** The function form of `@Invalidates`. */
export function invalidates<F extends AnyFunction>(
  fn: F,
  tags: Tags<ThisParameterType<F>, Parameters<F>>,
  options?: ErrorOptions<ThisParameterType<F>>,
): F {
  return functionForm(INVALIDATES, fn, tags, options);
}
