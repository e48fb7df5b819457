import type { Layer } from '../decorate/layer.js';
import { emit } from '../events.js';
import { List } from '../list.js';
import { ownerOf } from '../owners.js';
import type { Count, State, Stats } from '../state.js';
import { isObject } from '../values.js';
import { Call } from './call.js';
import { dropError } from './drops.js';
import type { Run } from './run.js';

/** Stands in the place of an instance for work that has no caller. */
const BACKGROUND = {};

/** The state of a layer that makes callers wait: one owner's unsettled calls. */
export class PendingCalls implements State {
  readonly calls = new List<Call>();
  /** In a state that instances share: the calls that each made directly. */
  private byInstance: Map<object, Set<Call>> | undefined = undefined;

  /** `counts` are what the layer adds to `stats()`, and `shared` says that instances share it. */
  constructor(
    readonly layer: Layer,
    readonly counts?: Partial<Record<Count, number>>,
    readonly shared = (layer.options as { scope?: string }).scope === 'class',
  ) {}

  /** Opens a call for one caller. If that caller has given up already, it comes back closed. */
  open(self: unknown, parent: Run | undefined, layer = this.layer): Call {
    const call = new Call(layer, self, this.calls);
    this.join(call, self, parent);
    return call;
  }

  /** Notes that a call has no caller, as a refresh has none, so that `drain` still waits for it. */
  addBackground(call: Call): void {
    if (this.shared) this.index(BACKGROUND, call);
  }

  /** Adds a caller to a call. */
  join(call: Call, self: unknown, parent: Run | undefined): void {
    if (parent && call.addParent(parent)) return;
    if (!this.shared || !isObject(self) || this.index(ownerOf(self), call)) call.callers++;
  }

  count(name: Count, change = 1): void {
    this.counts![name]! += change;
  }

  /** The error with which to drop calls, saying why. */
  dropError(why: string): Error {
    emit(this.layer, 'abort');
    return dropError(this.layers, why);
  }

  cancel(): void {
    this.dropEach(this.calls.items(), 'cancelled', (call, reason) => call.abort(reason));
  }

  dispose(instance: object): void {
    if (!this.shared) {
      // A call with a run above is left to that run, which other instances may share.
      const own = this.calls.items().filter((call) => !call.hasOpenParent);
      return this.dropEach(own, 'disposed of', (call, reason) => call.abort(reason));
    }
    const own = [...(this.byInstance?.get(instance) ?? [])];
    this.byInstance?.delete(instance);
    this.dropEach(own, 'disposed of', (call, reason) => call.removeCaller(reason));
  }

  /** The calls that an instance waits for, or without one all. */
  pending(instance?: object): Call[] {
    if (!this.shared || !instance) return this.calls.items();
    return [instance, BACKGROUND].flatMap((each) => [...(this.byInstance?.get(each) ?? [])]);
  }

  stats(): Partial<Stats> {
    return { pending: this.calls.size, ...this.counts };
  }

  /** The layers whose calls it holds. */
  protected get layers(): readonly Layer[] {
    return [this.layer];
  }

  private dropEach(calls: Call[], why: string, drop: (call: Call, reason: Error) => void): void {
    if (!calls.length) return;
    const reason = this.dropError(why);
    for (const call of calls) drop(call, reason);
  }

  /** Lists a call under an instance while it is open, and says whether that was news. */
  private index(instance: object, call: Call): boolean {
    const byInstance = (this.byInstance ??= new Map<object, Set<Call>>());
    const calls = byInstance.get(instance) ?? new Set();
    if (calls.has(call)) return false;
    byInstance.set(instance, calls.add(call));
    call.addCleanUp(() => {
      calls.delete(call);
      if (!calls.size && byInstance.get(instance) === calls) byInstance.delete(instance);
    });
    return true;
  }
}
