import { PendingCalls } from '../core/call/pending-calls.js';
import { Call } from '../core/call/call.js';
import { emit } from '../core/events.js';
import type { Invoke } from '../core/decorate/layer.js';
import type { Run } from '../core/call/run.js';
import type { Stats } from '../core/states.js';
import { KeyTable, Slot } from '../keys/table.js';
import type { Policy } from './policy.js';
import { registry } from './registry.js';

class Flight extends Slot {
  call: Call | undefined = undefined;
}

const createFlight = (): Flight => new Flight();

/** One owner's pending runs, by key. With no results to keep, it is much lighter than a cache. */
export class Flights extends PendingCalls {
  private joins = 0;
  private misses = 0;
  private epoch = registry.epoch;
  private table = new KeyTable<Flight>(this.layer.label);
  /** A run for one string or number that began alone. Emptying a `Map` costs more than the run. */
  private solo: Call | undefined = undefined;
  private soloKey: unknown = undefined;

  constructor(
    private readonly policy: Policy,
    private readonly next: Invoke,
  ) {
    super(policy.layers[0]);
  }

  answer(self: unknown, args: unknown[], parent: Run | undefined): Promise<unknown> {
    const parts = this.partsOf(self, args);
    let pending =
      this.table.getQuickly(parts)?.call ?? (this.isSolo(parts) ? this.solo : undefined);
    if (!pending) {
      const flight = this.canFlySolo(parts) ? undefined : this.table.get(parts, createFlight);
      pending = flight?.call;
      if (!pending) return this.launch(flight, parts[0], self, args, parent);
    }
    this.joins++;
    emit(this.layer, 'join');
    return pending.join(self, parent);
  }

  clear(): void {
    this.table = new KeyTable(this.layer.label);
    this.solo = this.soloKey = undefined;
    emit(this.layer, 'invalidate');
  }

  invalidate(self: unknown, args: unknown[]): void {
    const parts = this.partsOf(self, args);
    const flight = this.table.get(parts);
    if (flight) this.table.delete(flight);
    else if (this.isSolo(parts)) this.solo = this.soloKey = undefined;
    emit(this.layer, 'invalidate');
  }

  peek(self: unknown, args: unknown[]): { result: unknown } | undefined {
    const result = this.settle(self, args);
    return result && { result };
  }

  settle(self: unknown, args: unknown[]): Promise<unknown> | undefined {
    const parts = this.partsOf(self, args);
    return (this.isSolo(parts) ? this.solo : this.table.get(parts)?.call)?.promise;
  }

  override dispose(self: unknown, owned: boolean): void {
    super.dispose(self, owned);
    if (owned) this.clear();
  }

  override stats(): Partial<Stats> {
    const { joins, misses } = this;
    return { hits: joins, misses, joins, ...super.stats() };
  }

  private launch(
    flight: Flight | undefined,
    key: unknown,
    self: unknown,
    args: unknown[],
    parent: Run | undefined,
  ): Promise<unknown> {
    const call = new Call(this);
    if (flight) {
      const { table } = this;
      flight.call = call;
      call.onClose = () => {
        table.delete(flight);
        // A `Map`'s outgrown storage still points to the flight until the next full collection.
        flight.call = undefined;
      };
    } else {
      this.solo = call;
      this.soloKey = key;
      call.onClose = this.land;
    }
    this.misses++;
    call.join(self, parent);
    emit(this.layer, 'miss');
    call.perform(this.next, self, args);
    return call.promise;
  }

  private readonly land = (): void => {
    if (!this.solo?.open) this.solo = this.soloKey = undefined;
  };

  private canFlySolo(parts: readonly unknown[]): boolean {
    const key = parts[0];
    const simple = typeof key === 'string' || Number.isInteger(key);
    return !this.calls.size && parts.length === 1 && simple;
  }

  private isSolo(parts: readonly unknown[]): boolean {
    return this.solo !== undefined && parts.length === 1 && parts[0] === this.soloKey;
  }

  private partsOf(self: unknown, args: unknown[]): readonly unknown[] {
    const parts = this.policy.partsOf(self, args);
    if (this.epoch !== registry.epoch) {
      if (Math.max(registry.clearedAt, this.policy.clearedAt) > this.epoch) this.clear();
      this.epoch = registry.epoch;
    }
    return parts;
  }
}
