import { type Behaviour, decorator, functionForm } from '../core/decorate/behaviour.js';
import { check, COUNT, DURATION, FUNCTION, SCOPE } from '../core/decorate/options.js';
import { refuseObservables, rejectOnThrow } from '../core/call/promises.js';
import { keepState } from '../core/states.js';
import type { Fn, KeyOptions, Member, MemberDecorator, MethodDescriptor } from '../core/types.js';
import { keyedBy } from '../keys/table.js';
import { Batches } from './gathering.js';

/** The options of `@Batch`. By default, calls merge if their arguments after the items are equal. */
export interface BatchOptions<This = unknown, A extends unknown[] = never> extends KeyOptions<
  This,
  A
> {
  /** The most items in one run. Default: no limit. */
  maxSize?: number;
  /** How long to gather calls, from the first. Default `0`: until the end of the tick. */
  wait?: number;
}

type BatchDescriptor<A extends unknown[]> = MethodDescriptor<A, PromiseLike<readonly unknown[]>>;

const BATCH: Behaviour<BatchOptions<unknown, unknown[]>> = {
  name: 'Batch',
  rules: { maxSize: COUNT, wait: DURATION, key: FUNCTION, scope: SCOPE },
  build(layer, options, below) {
    const { maxSize = Infinity, wait = 0 } = options;
    const next = refuseObservables(layer, below);
    const batchesOf = keepState(layer, () => new Batches(layer, next, maxSize, wait));
    const partsOf = keyedBy(options, (_self, args) => args.slice(1));
    return rejectOnThrow((self, args, parent) => {
      const [items, ...rest] = args as [unknown[], ...unknown[]];
      check(layer, 'its first argument', items, ['an array of items', Array.isArray]);
      if (!items.length) return Promise.resolve([]);
      if (parent?.reason) throw parent.reason;
      const batches = batchesOf(self);
      const gathering = batches.gatherings.take(partsOf(self, args));
      const call = batches.open(self, parent);
      gathering.add(call, self, items, rest);
      return call.promise;
    });
  },
};

/** Merges calls of a method from items to results into one run. Each caller gets its own results. */
export function Batch(target: object, member: Member, descriptor: BatchDescriptor<never>): void;
/** Merges calls of a method from items to results into one run. Each caller gets its own results. */
export function Batch<This, A extends unknown[] = never>(
  options?: BatchOptions<This, A>,
): MemberDecorator<This, BatchDescriptor<A>>;
export function Batch(...input: unknown[]): unknown {
  return decorator(BATCH, input);
}

/** The function form of `@Batch`. */
export function batch<This, A extends [items: readonly unknown[], ...rest: unknown[]], V>(
  fn: Fn<This, A, PromiseLike<readonly V[]> | readonly V[]>,
  options?: NoInfer<BatchOptions<This, A>>,
): Fn<This, A, Promise<(V extends Error ? ('stack' extends keyof V ? never : V) : V)[]>> {
  return functionForm(BATCH, fn, options);
}
