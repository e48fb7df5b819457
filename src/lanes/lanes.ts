import { now } from '../core/call/clock.js';
import { type Linked, List } from '../core/list.js';
import type { Subject } from '../core/warnings.js';
import { KeyTable, Slot } from '../keys/table.js';
import type { Key } from '../keys/tokens.js';

/** How many lanes one owner keeps that would otherwise be idle for ever. */
const MAX_IDLE = 10_000;

/** The state that a decorator keeps for one key: a queue, a timer, a circuit. */
export class Lane extends Slot implements Linked<Lane> {
  previous: this | undefined = undefined;
  next: this | undefined = undefined;
  inUse = false;
  /** While no call uses it: the moment from which it has nothing left to remember. */
  idleUntil: number | undefined = undefined;
}

/** Lanes by key. One that is done with is deleted, with no timer, as later calls come by. */
export class Lanes<L extends Lane> {
  private readonly table: KeyTable<L>;
  private readonly active = new List<Lane>();
  private readonly idle = new List<Lane>();

  constructor(subject: Subject) {
    this.table = new KeyTable(subject);
  }

  /** The lane for a key. It is in use until it is released. */
  take(key: Key, create: () => L): L {
    if (this.idle.size) this.deleteExpired();
    const lane = this.table.get(key, create);
    if (lane.inUse) return lane;
    if (lane.idleUntil !== undefined) this.idle.remove(lane);
    lane.idleUntil = undefined;
    lane.inUse = true;
    this.active.push(lane);
    return lane;
  }

  find(key: Key): L | undefined {
    return this.table.get(key);
  }

  /** Says that no call uses a lane. It is kept `until` then, or deleted at once. */
  release(lane: L, until?: number): void {
    if (!lane.inUse) return;
    lane.inUse = false;
    this.active.remove(lane);
    if (until === undefined || until < now()) return this.table.delete(lane);
    lane.idleUntil = until;
    this.idle.push(lane);
    if (until === Infinity && this.idle.size > MAX_IDLE) this.delete(this.idle.first!);
  }

  /** Deletes every lane that no call uses. */
  deleteIdle(): void {
    while (this.idle.first) this.delete(this.idle.first);
  }

  all(): L[] {
    for (const lane of this.idle.items()) if (lane.idleUntil! <= now()) this.delete(lane);
    return [...this.active.items(), ...this.idle.items()] as L[];
  }

  private deleteExpired(): void {
    const time = now();
    const { idle } = this;
    while (idle.first && idle.first.idleUntil! < time) this.delete(idle.first);
  }

  private delete(lane: Lane): void {
    this.idle.remove(lane);
    this.table.delete(lane as L);
  }
}

/** The sum of one count over lanes. */
export function total<L>(lanes: L[], count: (lane: L) => number): number {
  return lanes.reduce((sum, lane) => sum + count(lane), 0);
}
