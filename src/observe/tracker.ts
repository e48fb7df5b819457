import onChange from 'on-change';
import { BOOLEAN, FUNCTION, type Rules } from '../core/options.js';
import { isPromise, tagOf } from '../core/values.js';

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

/** A proxy would break the methods of these, and they have no content to change. */
function isTrackable(value: unknown): value is object {
  return typeof value === 'object' && !!value && !isPromise(value) && tagOf(value) !== 'RegExp';
}

/** Follows one property of one object. on-change sees inside its value; this adds reassignment. */
export class Tracker {
  private value: unknown = undefined;
  private view: unknown = undefined;

  constructor(
    private readonly self: object,
    private readonly listener: ChangeListener,
    private readonly options: ObserveOptions,
  ) {}

  /** What a read gives for the property's value. */
  viewOf(value: unknown): unknown {
    if (value === this.value) return this.view;
    const { self, listener, options } = this;
    const report: ChangeListener = (path, changed, previous) =>
      // Someone may still hold a value that has been replaced.
      this.view === view && listener.call(self, path, changed, previous);
    const passed = { ...options, onValidate: options.onValidate?.bind(self) };
    const view: unknown = isTrackable(value) ? onChange(value, report, passed as object) : value;
    this.value = value;
    return (this.view = view);
  }

  /** What the property should hold once `assigned` is assigned to it. */
  accept(assigned: unknown, previous: unknown): unknown {
    const { equals = Object.is, onValidate } = this.options;
    const value = assigned === this.view ? this.value : assigned;
    if (equals(previous, value)) return previous;
    return !onValidate || onValidate.call(this.self, this.root, value, previous) === true
      ? value
      : previous;
  }

  /** Reports an assignment, if it changed anything. */
  assigned(value: unknown, previous: unknown): void {
    if (Object.is(value, previous)) return;
    this.listener.call(this.self, this.root, this.viewOf(value), previous);
  }

  private get root(): string | string[] {
    return this.options.pathAsArray ? [] : '';
  }
}
