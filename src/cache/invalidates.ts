import { trySync } from '../core/call/callbacks.js';
import { follow } from '../core/call/drops.js';
import { refuseObservables } from '../core/call/promises.js';
import { Run } from '../core/call/run.js';
import { type Behaviour, decorator, functionForm } from '../core/decorate/behaviour.js';
import { stackOf } from '../core/decorate/layer.js';
import { check, FUNCTION } from '../core/decorate/options.js';
import { report } from '../core/events.js';
import type {
  AnyFunction,
  Eager,
  ErrorOptions,
  MemberDecorator,
  MethodDescriptor,
} from '../core/types.js';
import { isThenable } from '../core/values.js';
import { deriveTags } from './engine/tags.js';
import { invalidateEverywhere } from './invalidation.js';
import { isTagList, TAGS, type Tags } from './options.js';

/** The options of `@Invalidates`. */
export interface InvalidatesOptions<This = unknown, V = unknown> extends ErrorOptions<This> {
  /** Derives further tags from the result, such as the id of a new row. */
  ofResult?(this: This, result: V): readonly string[];
}

const INVALIDATES: Behaviour<InvalidatesOptions & { tags: Tags<unknown, unknown[]> }> = {
  name: 'Invalidates',
  first: 'tags',
  rules: { tags: TAGS, ofResult: FUNCTION, onError: FUNCTION },
  build(layer, { tags, ofResult }, below) {
    const next = refuseObservables(layer, below);
    for (const lower of stackOf(layer.below)) lower.announcesResults = true;

    function tagsOfResult(this: unknown, result: unknown): readonly string[] {
      const list = ofResult!.call(this, result);
      check(layer, 'the result of ofResult', list, ['an array of strings', isTagList]);
      return list;
    }

    return (self, args, parent) => {
      // Derived first: a faulty function must not fail a write that has already happened.
      const ofArguments = deriveTags({ layer, tags }, self, args);
      const invalidate = (result: unknown): Promise<void> => {
        const more = ofResult ? (trySync(layer, tagsOfResult, self, [result], []) as string[]) : [];
        const all = [...new Set([...ofArguments, ...more])];
        const onError = (error: unknown): void =>
          report(layer, self, error, 'store-error', 'a store failed to invalidate');
        try {
          return invalidateEverywhere(layer, all).catch(onError);
        } catch (error) {
          return Promise.resolve(onError(error));
        }
      };
      // A write may succeed though its call fails: after a timeout, `dispose` or a hook, or in a batch.
      const run = parent ?? new Run();
      const written: unknown[] = [];
      let ended = false;
      run.onResultBeneath((value, late) =>
        late || ended ? invalidate(value) : written.push(value),
      );
      const fail = (): void => {
        ended = true;
        written.forEach(invalidate);
      };
      const succeed = (value: unknown): Promise<void> => {
        ended = true;
        return invalidate(value);
      };

      let result: unknown;
      try {
        result = next(self, args, run);
      } catch (error) {
        fail();
        throw error;
      }
      if (!isThenable(result)) {
        void succeed(result);
        return result;
      }
      const promise = Promise.resolve(result);
      // Apart from `follow`, which would skip it for a call that was dropped.
      promise.catch(fail);
      return follow(layer, promise, (value) => succeed(value).then(() => value));
    };
  },
};

/** Invalidates tags once the method has succeeded. A store's failure does not fail the call. */
export function Invalidates<This, A extends unknown[] = never, R = unknown, Probe = R>(
  tags: Tags<This, A>,
  options?: InvalidatesOptions<This, Awaited<NoInfer<R>>>,
): MemberDecorator<This, MethodDescriptor<A, R> & { value?: (...args: never) => Eager<R, Probe> }>;
export function Invalidates(...input: unknown[]): unknown {
  return decorator(INVALIDATES, input);
}

/** The function form of `@Invalidates`. */
export function invalidates<F extends AnyFunction, R = unknown, Probe = R>(
  fn: F & ((...args: never) => R & Eager<R, Probe>),
  tags: Tags<ThisParameterType<F>, Parameters<F>>,
  options?: InvalidatesOptions<ThisParameterType<F>, Awaited<ReturnType<F>>>,
): F {
  return functionForm(INVALIDATES, fn, tags, options);
}
