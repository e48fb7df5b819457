import { type Behaviour, decorator, functionForm } from '../core/decorate/behaviour.js';
import { refuseObservables, rejectOnThrow } from '../core/call/promises.js';
import { keepState } from '../core/states.js';
import type {
  AsyncFn,
  DeferringDecorator,
  DeferringDescriptor,
  Member,
  Task,
} from '../core/types.js';
import { ignoreArguments, keyedBy } from '../keys/table.js';
import { type LatestOptions, Pacer, Pacing, PACING_RULES } from './pacer.js';

const LATEST: Behaviour<LatestOptions<unknown, unknown[]>> = {
  name: 'Latest',
  rules: PACING_RULES,
  build(layer, options, next) {
    const { superseded = 'reject' } = options;
    const overtaking = { next: refuseObservables(layer, next), superseded, aborts: true };
    const pacingOf = keepState(
      layer,
      () => new Pacing(layer, overtaking, (pacing) => new Pacer(pacing)),
    );
    const partsOf = keyedBy(options, ignoreArguments);
    return rejectOnThrow((self, args, parent) => {
      const pacer = pacingOf(self).lanes.take(partsOf(self, args));
      const promise = pacer.add(self, args, parent);
      pacer.start();
      return promise;
    });
  },
};

/** Starts each call at once and aborts the one before, whose result reaches nobody. */
export function Latest(target: object, member: Member, descriptor: DeferringDescriptor): void;
/** Starts each call at once and aborts the one before, whose result reaches nobody. */
export function Latest<This, A extends unknown[] = never>(
  options?: LatestOptions<This, A>,
): DeferringDecorator<This, A>;
export function Latest(...input: unknown[]): unknown {
  return decorator(LATEST, input);
}

/** The function form of `@Latest`. */
export function latest<This, A extends unknown[], R>(
  fn: Task<This, A, R>,
  options?: NoInfer<LatestOptions<This, A>>,
): AsyncFn<This, A, R> {
  return functionForm(LATEST, fn, options);
}
