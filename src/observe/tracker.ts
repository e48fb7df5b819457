import onChange from 'on-change';
import type { Member } from '../core/types.js';
import { type ChangeListener, isIgnored, OBSERVE_RULES, type ObserveOptions } from './options.js';
import { Holder } from './holder.js';
import { isProxy, isTrackable, type Path, partAt, unwrap } from './parts.js';

/** What on-change says of a change that a method made, such as `push`. */
interface MethodCall {
  readonly args: unknown[];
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
  private readonly holder: Holder;
  private value: unknown = undefined;
  private view: unknown = undefined;

  constructor(
    private readonly self: object,
    member: Member,
    listener: ChangeListener,
    readonly options: ObserveOptions,
  ) {
    this.listeners = [listener];
    this.holder = new Holder({
      root: () => this.value,
      follows: (key) => !options.isShallow && !isIgnored(key, options),
      onChange: (path, value, previous) => {
        if (!isIgnored(path.at(-1), options)) this.notify(path, value, previous);
      },
    });
    trackers.set(self, (trackers.get(self) ?? new Map<Member, Tracker>()).set(member, this));
  }

  /** What a read gives for the property's value. */
  viewOf(value: unknown): unknown {
    if (value === this.value) return this.view;
    this.value = value;
    this.holder.add(value);
    return (this.view = isTrackable(value) ? this.createView(value) : value);
  }

  /** What the property should hold once `assigned` is assigned to it. */
  accept(assigned: unknown, previous: unknown): unknown {
    const { equals = Object.is } = this.options;
    const value = assigned === this.view ? this.value : unwrap(assigned);
    return !equals(previous, value) && this.isValid([], value, previous) ? value : previous;
  }

  /** Reports an assignment, if it changed anything. */
  assigned(value: unknown, previous: unknown): void {
    if (!Object.is(value, previous)) this.notify([], this.viewOf(value), previous);
  }

  private createView(root: object): object {
    const report = (...change: Parameters<Tracker['changed']>): void => {
      // Someone may still hold a value that has been replaced.
      if (this.view === view) this.changed(...change);
    };
    const onValidate = this.options.onValidate && this.isValid.bind(this);
    const options = { ...this.options, pathAsArray: true, onValidate };
    const view: object = onChange(root, report as never, options as object);
    return view;
  }

  /** Handles a change within the value: an assignment to a property, or a method's `call`. */
  private changed(path: Path, value: unknown, previous: unknown, call?: MethodCall): void {
    const partPath = call ? path : path.slice(0, -1);
    // on-change also reports the paths at which a part used to be.
    const isCurrent = Object.is(partAt(this.value, path), value);
    const added = call?.args ?? [value];
    if (added.some(isProxy)) {
      this.holder.refresh(isCurrent ? (partAt(this.value, partPath) as object) : undefined);
    }
    for (const each of added) this.holder.add(each);

    this.notify(path, unwrap(value), previous);
    if (isCurrent) this.holder.tellOthers(partPath, path, unwrap(value), previous);
  }

  private isValid(path: Path, value: unknown, previous: unknown): boolean {
    const { onValidate } = this.options;
    return !onValidate || onValidate.call(this.self, this.format(path), value, previous) === true;
  }

  private notify(path: Path, value: unknown, previous: unknown): void {
    for (const listener of this.listeners) {
      listener.call(this.self, this.format(path), value, previous);
    }
  }

  private format(path: Path): Parameters<ChangeListener>[0] {
    if (this.options.pathAsArray) return path as string[];
    // The key of a map may be an object that has no prototype.
    return path.map((key) => (key as object | undefined)?.toString?.()).join('.');
  }
}
