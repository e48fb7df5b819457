import { abortTogether } from './call/run.js';
import { type Layer, classOf, isPrototype, layerOn, layersOf, stackOf } from './decorate/layer.js';
import { check, misuse } from './decorate/options.js';
import type { State, Stats } from './state.js';
import type { AnyFunction, Member } from './types.js';
import { isObject, noop, show } from './values.js';

/** The handle on a decorated member or function that takes `A` and returns `R`. */
export interface Control<A extends unknown[] = unknown[], R = unknown> {
  /** Forgets every result and pending run: in memory at once, in a store when the promise resolves. */
  clear(): Promise<void>;
  /** Like `clear()`, for these arguments only. */
  invalidate(...args: A): Promise<void>;
  /** Runs now, and replaces the kept result only if that succeeds. It gives what the run gives. */
  refresh(...args: A): R;
  /** Keeps `value` as the result for these arguments. A run in flight does not overwrite it. */
  set(args: A, value: R | Awaited<R>): Promise<void>;
  /** The pending promise or kept result for these arguments. It starts no run. */
  peek(...args: A): R | undefined;
  /** How the pending run for these arguments ends, or `undefined` if there is none. */
  settle(...args: A): Promise<PromiseSettledResult<Awaited<R>> | undefined>;
  /** Rejects every unsettled call with an `AbortError`, and aborts the signals of running ones. */
  cancel(): void;
  /** Starts calls that wait for a timer, now. It resolves when they have settled, and never rejects. */
  flush(): Promise<void>;
  /** Closes circuits, and forgets rate windows. */
  reset(): void;
  /** Holds circuits open until `reset()`. */
  isolate(): void;
  /** Live counts. Of a count that several decorators keep, the outermost one's. */
  stats(): Stats;
}

/** The handle for a member of type `M`: a method, or the value of a getter. */
export type ControlOf<M> = M extends (...args: infer A) => infer R ? Control<A, R> : Control<[], M>;

type Verb = keyof Control;

interface Replacement {
  readonly cache: Required<State>;
  readonly invalidated: Promise<void>;
}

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
  const statesWith = <V extends Verb>(verb: V): (State & Required<Pick<State, V>>)[] =>
    supported(
      verb,
      layers.map((layer) => stateOf(layer, verb)).filter((state) => state?.[verb]),
    ) as (State & Required<Pick<State, V>>)[];
  const all = (results: unknown[]): Promise<void> => Promise.all(results).then(noop);
  /** The outermost cache is the one to change. Other layers must not answer with what it replaces. */
  const replaceIn = (verb: 'refresh' | 'set', args: unknown[]): Replacement => {
    const states = layers.map((layer) => stateOf(layer, verb));
    const [cache] = supported(
      verb,
      states.filter((state) => state?.[verb]),
    );
    const others = states.filter((state) => state !== cache);
    const invalidated = all(others.map((state) => state?.invalidate?.(self, args)));
    // A store reports its own failure.
    invalidated.catch(noop);
    return { cache: cache as Required<State>, invalidated };
  };

  return {
    clear() {
      if (self) return all(statesWith('clear').map((state) => state.clear()));
      const caches = layers.flatMap(({ states }) => states?.clearAll ?? []);
      return all(supported('clear', caches).map((clearAll) => clearAll()));
    },
    invalidate: (...args) =>
      all(statesWith('invalidate').map((state) => state.invalidate(self, args))),
    refresh: (...args) => replaceIn('refresh', args).cache.refresh(self, args),
    set(args, value) {
      check({ label }, 'the first argument of set()', args, ['a list of arguments', Array.isArray]);
      const { cache, invalidated } = replaceIn('set', args);
      return all([cache.set(self, args, value), invalidated]);
    },
    peek: (...args) =>
      statesWith('peek')
        .map((state) => state.peek(self, args))
        .find(Boolean)?.result,
    settle(...args) {
      const pending = statesWith('settle').flatMap((state) => state.settle(self, args) ?? []);
      return Promise.allSettled(pending.slice(0, 1)).then(([outcome]) => outcome);
    },
    cancel: () => abortTogether(() => statesWith('cancel').forEach((state) => state.cancel())),
    flush: () => all(statesWith('flush').map((state) => state.flush())),
    reset: () => statesWith('reset').forEach((state) => state.reset()),
    isolate: () => statesWith('isolate').forEach((state) => state.isolate()),
    stats() {
      const counts = statesWith('stats').map((state) => state.stats());
      // A refresh is pending beneath layers that have already answered.
      const pending = Math.max(...counts.map((count) => count.pending ?? 0));
      return Object.assign({ hits: 0, misses: 0, size: 0 }, ...counts.reverse(), { pending });
    },
  };
}

/** The layers of a function. Those of a method include the ones that it reaches through `super`. */
function layersBehind(fn: object): Layer[] {
  const top = layerOn(fn);
  const overridden =
    top?.target && top.member !== undefined ? layersOf(top.target, top.member) : [];
  return [...new Set([...stackOf(top), ...overridden])];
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
  const layers = isMember ? layersOf(target, member) : layersBehind(target);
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
