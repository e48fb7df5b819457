import { type Linked, List } from '../core/list.js';
import { KeyTable, Slot } from '../keys/table.js';

/** How many lanes one owner keeps that would otherwise rest for ever. */
const MAX_RESTING = 10_000;

/** The state that a decorator keeps for one key: a queue, a timer, a circuit. */
export class Lane extends Slot implements Linked<Lane> {
  previous: this | undefined = undefined;
  next: this | undefined = undefined;
  /** While no call uses it: the moment from which it has nothing left to remember. */
  restsUntil: number | undefined = undefined;
}

/** Lanes by key. One that is done with is forgotten, with no timer, as later calls come by. */
export class Lanes<L extends Lane> {
  private readonly table: KeyTable<L>;
  private readonly active = new List<Lane>();
  private readonly resting = new List<Lane>();
  private readonly add = (): L => {
    const lane = this.create(this);
    this.active.push(lane);
    return lane;
  };

  constructor(
    label: string,
    private readonly create: (lanes: Lanes<L>) => L,
  ) {
    this.table = new KeyTable(label);
  }

  /** The lane for a key. It is in use until it is given to `rest`. */
  take(parts: readonly unknown[]): L {
    if (this.resting.size) this.sweep();
    const lane = this.table.get(parts, this.add);
    if (lane.restsUntil !== undefined) {
      lane.restsUntil = undefined;
      this.resting.remove(lane);
      this.active.push(lane);
    }
    return lane;
  }

  find(parts: readonly unknown[]): L | undefined {
    return this.table.get(parts);
  }

  /** Says that no call uses a lane. It is remembered `until` then, or forgotten at once. */
  rest(lane: L, until?: number): void {
    if (!lane.home || lane.restsUntil !== undefined) return;
    this.active.remove(lane);
    if (until === undefined || until < Date.now()) return this.table.delete(lane);
    lane.restsUntil = until;
    this.resting.push(lane);
    if (until === Infinity && this.resting.size > MAX_RESTING) this.forget(this.resting.first!);
  }

  /** Forgets every lane that no call uses. */
  reset(): void {
    while (this.resting.first) this.forget(this.resting.first);
  }

  all(): L[] {
    for (const lane of this.resting.items()) if (lane.restsUntil! <= Date.now()) this.forget(lane);
    return [...this.active.items(), ...this.resting.items()] as L[];
  }

  private sweep(): void {
    const now = Date.now();
    const { resting } = this;
    while (resting.first && resting.first.restsUntil! < now) this.forget(resting.first);
  }

  private forget(lane: Lane): void {
    this.resting.remove(lane);
    this.table.delete(lane as L);
  }
}

/** The sum of one count over lanes. */
export function total<L>(lanes: L[], count: (lane: L) => number): number {
  return lanes.reduce((sum, lane) => sum + count(lane), 0);
}
