import type { PendingCalls } from './pending-calls.js';
import { isDrop } from './drops.js';
import { report } from '../events.js';
import type { Invoke } from '../decorate/layer.js';
import type { Linked } from '../list.js';
import { Run } from './run.js';
import { noop } from '../values.js';

/**
 * A `listed` call has callers of its own. An `inner` one only serves others of its layer. A `dormant`
 * one is listed, and gets its promise, at `awaken()`, which a synchronous method never needs.
 */
type Role = 'listed' | 'inner' | 'dormant';

/** Stands for no owner, since `undefined` is that of a detached call. */
const NOBODY = {};

/** A run with a promise, which any number of callers may join. */
export class Call extends Run implements Linked<Call> {
  promise: Promise<unknown> = undefined!;
  /** Called once, as it closes for whatever reason, before any caller's handler runs. */
  onClose: (() => void) | undefined = undefined;
  previous: Call | undefined = undefined;
  next: Call | undefined = undefined;

  private fulfil: (value: unknown) => void = noop;
  private fail: (error: unknown) => void = noop;
  /** The instances that called it directly, with no run above: the latest, and any others. */
  private owner: unknown = NOBODY;
  private earlierOwners: unknown[] | undefined = undefined;
  /** How many pieces of work that it started have yet to end. */
  private working = 0;
  private forsaken = false;
  private listed = false;

  constructor(
    private readonly activity: PendingCalls,
    role: Role = 'listed',
  ) {
    super();
    if (role !== 'dormant') this.awaken(role === 'listed');
  }

  awaken(listed = true): void {
    this.promise = new Promise((resolve, reject) => {
      this.fulfil = resolve;
      this.fail = reject;
    });
    this.listed = listed && this.open;
    if (this.listed) this.activity.calls.push(this);
  }

  /** Adds a caller. Direct calls in a row from one instance count as one. */
  join(self: unknown, parent: Run | undefined): Promise<unknown> {
    if (parent) {
      this.serve(parent);
    } else if (this.owner !== self) {
      this.callers++;
      if (this.owner !== NOBODY) (this.earlierOwners ??= []).push(this.owner);
      this.owner = self;
    }
    return this.promise;
  }

  /** Gives up on behalf of an instance that called it directly. */
  withdraw(self: unknown, reason: () => Error): void {
    const owners = [...(this.earlierOwners ?? []), this.owner];
    this.owner = NOBODY;
    this.earlierOwners = owners.filter((owner) => owner !== self);
    for (const owner of owners) if (owner === self) this.leave(reason());
  }

  /** Starts `work`, unless the call has closed, and watches its outcome. */
  perform(
    work: Invoke,
    self: unknown,
    args: unknown[],
    onValue?: (value: unknown) => void,
    onError?: (error: unknown) => void,
  ): void {
    if (!this.open) return;
    // Held from the start: the work itself may cancel the call, and still goes on.
    this.hold();
    let outcome: unknown;
    try {
      outcome = work(self, args, this);
    } catch (error) {
      outcome = Promise.reject(error);
    }
    this.watch(outcome, self, onValue, onError);
    this.release();
  }

  /**
   * Lets an outcome settle the call, or gives it to the handlers. One that comes after the call has
   * closed reaches nobody, so a late failure is reported.
   */
  watch(
    outcome: unknown,
    self: unknown,
    onValue?: (value: unknown) => void,
    onError?: (error: unknown) => void,
  ): void {
    // Forsaken while its work was starting, it must not be held by a promise that will never settle.
    if (!this.forsaken && this.working++ === 0) this.hold();
    Promise.resolve(outcome).then(
      (value) => {
        if (onValue) this.handle(onValue, value);
        else this.resolve(value);
        this.endWork();
      },
      (error: unknown) => {
        if (!this.open) this.reportLate(self, error);
        else if (onError) this.handle(onError, error);
        else this.reject(error);
        this.endWork();
      },
    );
  }

  resolve(value: unknown): void {
    if (!this.close()) return;
    this.fulfil(value);
    this.release();
  }

  reject(error: unknown): void {
    if (!this.close()) return;
    if (isDrop(this.activity.layer, error)) this.promise.catch(noop);
    this.fail(error);
    this.release();
  }

  /** Gives up on the work and rejects. Unless it is a `failure`, nobody needs to catch it. */
  override abort(reason: Error, failure = false): void {
    if (!this.close()) return;
    if (!failure) this.promise.catch(noop);
    this.fail(reason);
    super.abort(reason);
    this.release();
  }

  /** Gives up on the work and never settles. The runs above that wait only for it do the same. */
  abandon(reason: Error): void {
    const parents = this.parents ?? [];
    if (this.close()) {
      super.abort(reason);
      this.release();
    }
    for (const parent of parents) (parent as Call).forsake(reason);
  }

  /** Learns that a run beneath was abandoned. */
  private forsake(reason: Error): void {
    if (this.children?.some((child) => child.open)) return;
    this.forsaken = true;
    this.abandon(reason);
    // The promise that its work waits for will not settle either.
    while (this.working) this.endWork();
  }

  private endWork(): void {
    if (this.working && --this.working === 0) this.release();
  }

  private close(): boolean {
    if (!this.open) return false;
    this.open = false;
    if (this.listed) this.activity.calls.remove(this);
    this.onClose?.();
    return true;
  }

  private handle(handler: (outcome: unknown) => void, outcome: unknown): void {
    try {
      if (this.open) handler(outcome);
    } catch (error) {
      this.reject(error);
    }
  }

  private reportLate(self: unknown, error: unknown): void {
    const obeyedSignal = error === this.reason || (error as Error)?.name === 'AbortError';
    if (obeyedSignal) return;
    // It goes to the nearest `onError`, which is often on the layer that gave up.
    let heard = this as Call | undefined;
    while (heard && !('onError' in heard.activity.layer.options)) {
      heard = heard.parents?.[0] as Call | undefined;
    }
    report((heard ?? this).activity.layer, self, error);
  }
}
