import onChange from 'on-change';
import { BOOLEAN, FUNCTION, type Rules } from '../core/decorate/options.js';
import type { Member } from '../core/types.js';
import { tagOf } from '../core/values.js';

/** Told of a change. `path` leads from the observed value to what changed; `''` is the value itself. */
export type ChangeListener<This = unknown, Result = unknown> = {
  // A method's parameters are bivariant, so a listener may declare the types that it expects.
  listen(this: This, path: string | (string | symbol)[], value: unknown, previous: unknown): Result;
}['listen'];

/** The options of on-change. */
export interface ObserveOptions {
  /** Ignores changes below the value's own properties. Default `false`. */
  isShallow?: boolean;
  /** Says that an assignment changes nothing. Default `Object.is`. */
  equals?(a: unknown, b: unknown): boolean;
  ignoreSymbols?: boolean;
  ignoreKeys?: readonly (string | symbol)[];
  ignoreUnderscores?: boolean;
  /** Ignores parts that were taken out of the value. Default `false`. */
  ignoreDetached?: boolean;
  /** Gives the path as an array of keys. Default `false`. */
  pathAsArray?: boolean;
  /** Reports each change within these methods, or all, instead of one for the call. */
  details?: boolean | readonly string[];
  /** Asked before each change, which is made only if this returns `true`. */
  onValidate?: ChangeListener<unknown, boolean>;
}

export const OBSERVE_RULES: Rules<ObserveOptions> = {
  isShallow: BOOLEAN,
  equals: FUNCTION,
  ignoreSymbols: BOOLEAN,
  ignoreKeys: ['an array', Array.isArray],
  ignoreUnderscores: BOOLEAN,
  ignoreDetached: BOOLEAN,
  pathAsArray: BOOLEAN,
  details: ['true, false or an array', (value) => BOOLEAN[1](value) || Array.isArray(value)],
  onValidate: FUNCTION,
};

/** A proxy would break the methods of other built-ins, such as a promise or a URL. */
function isTrackable(value: unknown): value is object {
  return /^(Object|Array|Map|Set|Date)$/.test(tagOf(value)) || ArrayBuffer.isView(value);
}

/** Puts the real parts in place of proxies, which `{ ...state }` and `filter` carry into a new value. */
function unwrapDeeply(root: unknown): unknown {
  const fresh = new Set<object>();
  const unwrap = (value: unknown): unknown => {
    if (!isTrackable(value)) return value;
    const target = onChange.target(value as Record<string, unknown>);
    if (target === value) fresh.add(value);
    return target;
  };
  const result = unwrap(root);
  for (const object of fresh) {
    if (ArrayBuffer.isView(object)) continue;
    for (const [key, { value }] of Object.entries(Object.getOwnPropertyDescriptors(object))) {
      const real = unwrap(value);
      if (!Object.is(real, value)) Reflect.set(object, key, real);
    }
  }
  return result;
}

const trackers = /* @__PURE__ */ new WeakMap<object, Map<Member, Tracker>>();

/** The tracker that a property already has, if it would see the same changes as these options ask for. */
export function existingTracker(
  self: object,
  member: Member,
  options: ObserveOptions,
): Tracker | undefined {
  const tracker = trackers.get(self)?.get(member);
  const differs = (name: string): boolean =>
    Reflect.get(options, name) !== Reflect.get(tracker!.options, name);
  return tracker && !Object.keys(OBSERVE_RULES).some(differs) ? tracker : undefined;
}

/** Follows one property of one object. on-change sees inside its value; this adds reassignment. */
export class Tracker {
  readonly listeners: ChangeListener[];
  private value: unknown = undefined;
  private view: unknown = undefined;

  constructor(
    private readonly self: object,
    member: Member,
    listener: ChangeListener,
    readonly options: ObserveOptions,
  ) {
    this.listeners = [listener];
    trackers.set(self, (trackers.get(self) ?? new Map<Member, Tracker>()).set(member, this));
  }

  /** What a read gives for the property's value. */
  viewOf(value: unknown): unknown {
    if (value === this.value) return this.view;
    const { self, options } = this;
    const report: ChangeListener = (path, changed, previous) =>
      // Someone may still hold a value that has been replaced.
      this.view === view && this.notify(path, changed, previous);
    const passed = { ...options, onValidate: options.onValidate?.bind(self) };
    const view: unknown = isTrackable(value) ? onChange(value, report, passed as object) : value;
    this.value = value;
    return (this.view = view);
  }

  /** What the property should hold once `assigned` is assigned to it. */
  accept(assigned: unknown, previous: unknown): unknown {
    const { equals = Object.is, onValidate } = this.options;
    const value = assigned === this.view ? this.value : unwrapDeeply(assigned);
    if (equals(previous, value)) return previous;
    return !onValidate || onValidate.call(this.self, this.root, value, previous) === true
      ? value
      : previous;
  }

  /** Reports an assignment, if it changed anything. */
  assigned(value: unknown, previous: unknown): void {
    if (Object.is(value, previous)) return;
    this.notify(this.root, this.viewOf(value), previous);
  }

  private notify(...change: Parameters<ChangeListener>): void {
    for (const listener of this.listeners) listener.apply(this.self, change);
  }

  private get root(): string | string[] {
    return this.options.pathAsArray ? [] : '';
  }
}
