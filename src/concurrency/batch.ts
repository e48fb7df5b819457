import type { Call } from '../core/call/call.js';
import { refuseObservables, rejectOnThrow } from '../core/call/promises.js';
import {
  type BypassOptions,
  cloneResults,
  isBypassed,
  partitionOf,
  SHARING_RULES,
  type SharingOptions,
} from '../core/call/sharing.js';
import { withCall } from '../core/call/with-call.js';
import { type Behaviour, decorator, functionForm } from '../core/decorate/behaviour.js';
import type { Invoke, Layer } from '../core/decorate/layer.js';
import { check, COUNT, DURATION, FUNCTION, SCOPE } from '../core/decorate/options.js';
import { type Setting, setting, settingsFor } from '../core/decorate/settings.js';
import type { Fn, KeyOptions, MemberDecorator, MethodDescriptor } from '../core/types.js';
import { inPartition, keyFor } from '../keys/key.js';
import { Batches, OpenBatch } from './open-batch.js';

/** The options of `@Batch`. By default, calls merge if their arguments after the items are equal. */
export interface BatchOptions<
  This = unknown,
  A extends unknown[] = never,
  Row = unknown,
  N = number,
>
  extends KeyOptions<This, A>, SharingOptions<This, Row[]>, BypassOptions<This, A> {
  /** The most items in one run. Default: no limit. */
  maxSize?: N;
  /** How long to gather calls, from the first. Default `0`: until the end of the tick. */
  wait?: N;
  /** Says which item a row belongs to. Rows may then come in any order, none or several for an item. */
  by?(this: This, row: Row): unknown;
}

type Options = BatchOptions<unknown, unknown[], unknown, Setting>;

/** The descriptor of a method from a list of items to a promise of a list of results. */
type BatchDescriptor<A extends unknown[], Row = unknown> = MethodDescriptor<
  A,
  PromiseLike<readonly Row[]>
> & { value?: (items: [never, ...never[]], ...rest: never[]) => unknown };

function batchCalls(layer: Layer, options: Options, below: Invoke): Invoke {
  const next = refuseObservables(layer, below);
  const keyOf = keyFor(layer, options, (args) => args.slice(1));
  const settingsOf = settingsFor(layer, options);

  function start(call: Call, args: unknown[], batches: Batches): void {
    const { self } = call;
    const [items, ...rest] = args as [unknown[], ...unknown[]];
    check(layer, 'its first argument', items, ['an array of items', Array.isArray]);
    const { maxSize = Infinity, wait = 0, by } = settingsOf(self);
    if (!items.length) return call.resolve([]);

    const create = (): OpenBatch => new OpenBatch(batches, { next, maxSize, wait, by });
    const alone = isBypassed(layer, options, self, args);
    const batch = alone
      ? create()
      : batches.lanes.take(inPartition(partitionOf(layer, options), keyOf(self, args)), create);
    batch.add(call, items, rest);
    if (alone) batch.dispatch();
    else batch.schedule();
  }

  const invoke = withCall(layer, start, () => new Batches(layer, { runs: 0 }));
  return rejectOnThrow(layer, cloneResults(layer, options as SharingOptions, invoke));
}

const BATCH: Behaviour<Options> = {
  name: 'Batch',
  rules: {
    maxSize: setting(COUNT),
    wait: setting(DURATION),
    by: FUNCTION,
    key: FUNCTION,
    scope: SCOPE,
    ...SHARING_RULES,
    bypass: FUNCTION,
  },
  build: batchCalls,
};

/** Merges calls of a method from items to results into one run. Each caller gets its own results. */
export const Batch: MemberDecorator<unknown, BatchDescriptor<never>> &
  (<This, A extends unknown[] = never, Row = unknown>(
    options?: BatchOptions<This, A, Row, Setting<This>>,
  ) => MemberDecorator<This, BatchDescriptor<A, Row>>) = (...input: unknown[]) =>
  decorator(BATCH, input);

/** The function form of `@Batch`. */
export function batch<This, A extends [items: readonly unknown[], ...rest: unknown[]], V>(
  fn: Fn<This, A, PromiseLike<readonly V[]> | readonly V[]>,
  options?: NoInfer<BatchOptions<This, A, V, Setting<This>>>,
): Fn<This, A, Promise<(V extends Error ? ('stack' extends keyof V ? never : V) : V)[]>> {
  return functionForm(BATCH, fn, options);
}
