import { type Layer, classOf, isPrototype, layerOn, layersOf, stackOf } from './decorate/layer.js';
import { misuse } from './decorate/options.js';
import type { State, Stats } from './states.js';
import type { AnyFunction, Member } from './types.js';
import { isObject, noop, show } from './values.js';

/** The handle on a decorated member or function that takes `A` and returns `R`. */
export interface Control<A extends unknown[] = unknown[], R = unknown> {
  /** Forgets every result and pending run: in memory at once, in a store when the promise resolves. */
  clear(): Promise<void>;
  /** Like `clear()`, for these arguments only. */
  invalidate(...args: A): Promise<void>;
  /** The pending promise or kept result for these arguments. It starts no run. */
  peek(...args: A): R | undefined;
  /** How the pending run for these arguments ends, or `undefined` if there is none. */
  settle(...args: A): Promise<PromiseSettledResult<Awaited<R>> | undefined>;
  /** Rejects every unsettled call with an `AbortError`, and aborts the signals of running ones. */
  cancel(): void;
  /** Starts calls that wait for a timer, now. */
  flush(): void;
  /** Live counts. Of a count that several decorators keep, the outermost one's. */
  stats(): Stats;
}

/** The handle for a member of type `M`: a method, or the value of a getter. */
export type ControlOf<M> = M extends (...args: infer A) => infer R ? Control<A, R> : Control<[], M>;

type Verb = keyof Control;

function createControl(label: string, layers: Layer[], self: object | undefined): Control {
  const stateOf = ({ states }: Layer, verb: Verb): State | undefined => {
    if (states && !states.single && !self) {
      misuse({ label }, `${verb}() needs an instance; use control(instance, 'member')`);
    }
    return states?.of(self);
  };
  const supported = <T>(verb: Verb, found: T[]): T[] => {
    if (found.length) return found;
    const stack = layers.map(({ name }) => `@${name}`).join(', ');
    return misuse({ label }, `nothing in its stack (${stack}) supports ${verb}()`);
  };
  const statesWith = <V extends Verb>(verb: V): Required<Pick<State, V>>[] =>
    supported(
      verb,
      layers.map((layer) => stateOf(layer, verb)).filter((state) => state?.[verb]),
    ) as Required<Pick<State, V>>[];
  const all = (results: unknown[]): Promise<void> => Promise.all(results).then(noop);

  return {
    clear() {
      if (self) return all(statesWith('clear').map((state) => state.clear()));
      const caches = layers.flatMap(({ states }) => states?.clearAll ?? []);
      return all(supported('clear', caches).map((clearAll) => clearAll()));
    },
    invalidate: (...args) =>
      all(statesWith('invalidate').map((state) => state.invalidate(self, args))),
    peek: (...args) =>
      statesWith('peek')
        .map((state) => state.peek(self, args))
        .find(Boolean)?.result,
    settle(...args) {
      const pending = statesWith('settle').flatMap((state) => state.settle(self, args) ?? []);
      return Promise.allSettled(pending.slice(0, 1)).then(([outcome]) => outcome);
    },
    cancel: () => statesWith('cancel').forEach((state) => state.cancel()),
    flush: () => statesWith('flush').forEach((state) => state.flush()),
    stats() {
      const counts = statesWith('stats').map((state) => state.stats());
      // A refresh is pending beneath layers that have already answered.
      const pending = Math.max(...counts.map((count) => count.pending ?? 0));
      return Object.assign({ hits: 0, misses: 0, size: 0 }, ...counts.reverse(), { pending });
    },
  };
}

/** The handle on a decorated member of an instance, or on a static member of a class. */
export function control<T extends object, K extends keyof T>(target: T, member: K): ControlOf<T[K]>;
/** The handle on a function form's result, or on a method, whose `clear()` covers every instance. */
export function control<F extends AnyFunction>(fn: F): ControlOf<F>;
/** The handle on a private or protected member, whose type cannot be looked up. */
export function control<M = (...args: unknown[]) => unknown>(
  target: object,
  member: Member,
): ControlOf<M>;
export function control(target: object, member?: Member): unknown {
  if (!isObject(target)) {
    misuse({ label: 'control' }, `pass an instance or a function, not ${show(target)}`);
  }
  const isMember = member !== undefined;
  const label = `control(${classOf(target)?.name ?? ''}${isMember ? `, ${show(member)}` : ''})`;
  const layers = isMember ? layersOf(target, member) : stackOf(layerOn(target));
  if (!layers.length) {
    misuse({ label }, "no bedeck decorator is on it; pass (instance, 'member') or a function form");
  }
  const handle = createControl(
    label,
    layers,
    isMember && !isPrototype(target) ? target : undefined,
  );
  const home = layers[0].target;
  // A static method has an obvious owner, so its other verbs need no instance.
  return !isMember && typeof home === 'function'
    ? { ...createControl(label, layers, home), clear: handle.clear }
    : handle;
}
