import { PendingCalls } from '../core/call/pending-calls.js';
import { Call } from '../core/call/call.js';
import { captureContext, type Context, node } from '../core/call/context.js';
import { emit } from '../core/events.js';
import type { Invoke, Layer } from '../core/decorate/layer.js';
import { misuse } from '../core/decorate/options.js';
import type { Stats } from '../core/states.js';
import { setTimer } from '../core/call/clock.js';
import { noop, show, tagOf } from '../core/values.js';
import { Lane, Lanes, total } from '../lanes/lanes.js';
import { KeyTable, Slot } from '../keys/table.js';

/** One distinct item, and where its result will be. */
class Item extends Slot {
  chunk: Chunk | undefined = undefined;
  index = 0;

  constructor(readonly value: unknown) {
    super();
  }
}

interface Request {
  readonly call: Call;
  readonly self: unknown;
  readonly rest: unknown[];
  readonly items: Item[];
  readonly context: Context;
}

/** The items of one run. It runs as the first caller who asked for one of them. */
interface Chunk {
  readonly call: Call;
  readonly first: Request;
  readonly values: unknown[];
}

// Read at load, so that fake timers installed later do not hold up a batch that has no `wait`.
const nextTick = node?.nextTick;

/** Calls back when the promise reactions of this tick have run, so that their calls are merged too. */
function afterTick(callback: () => void): () => void {
  if (!nextTick) return setTimer(callback, 0);
  void Promise.resolve().then(() => nextTick(callback));
  return noop;
}

/** One owner's batches. */
export class Batches extends PendingCalls {
  readonly gatherings: Lanes<Gathering>;
  runs = 0;

  constructor(
    layer: Layer,
    readonly next: Invoke,
    readonly maxSize: number,
    readonly wait: number,
  ) {
    super(layer);
    this.gatherings = new Lanes(layer.label, () => new Gathering(this));
  }

  flush(): void {
    for (const gathering of this.gatherings.all()) gathering.dispatch();
  }

  override stats(): Partial<Stats> {
    const all = this.gatherings.all();
    const queued = total(all, ({ requests }) => requests.size);
    return { ...super.stats(), queued, runs: this.runs, keys: all.length };
  }
}

/** The calls of one key that will be merged. It is used for one dispatch. */
export class Gathering extends Lane {
  readonly requests = new Set<Request>();
  private readonly items: KeyTable<Item>;
  private distinct = 0;
  private stopTimer: (() => void) | undefined = undefined;
  private imminent = false;

  constructor(private readonly batches: Batches) {
    super();
    this.items = new KeyTable(batches.layer.label);
  }

  add(call: Call, self: unknown, values: unknown[], rest: unknown[]): void {
    const { maxSize, wait } = this.batches;
    let request: Request;
    call.onClose = () => {
      this.requests.delete(request);
      if (!this.requests.size) this.end();
    };
    try {
      const items = Array.from(values, (value) =>
        this.items.get([value], () => (this.distinct++, new Item(value))),
      );
      request = { call, self, rest, items, context: captureContext() };
    } catch (error) {
      return call.reject(error);
    }
    this.requests.add(request);

    if (!this.imminent && (wait === 0 || this.distinct >= maxSize)) {
      this.imminent = true;
      this.stopTimer?.();
      this.stopTimer = afterTick(() => this.dispatch());
    }
    this.stopTimer ??= setTimer(() => this.dispatch(), wait);
  }

  dispatch(): void {
    const requests = [...this.requests];
    this.requests.clear();
    this.end();
    const chunks: Chunk[] = [];
    for (const request of requests) {
      for (const item of request.items) if (!item.chunk) this.assign(item, request, chunks);
      this.answer(request);
    }
    for (const chunk of chunks) this.run(chunk);
  }

  private end(): void {
    this.stopTimer?.();
    this.batches.gatherings.rest(this);
  }

  private assign(item: Item, first: Request, chunks: Chunk[]): void {
    let chunk = chunks.at(-1);
    if (!chunk || chunk.values.length >= this.batches.maxSize) {
      chunks.push((chunk = { call: new Call(this.batches, 'inner'), first, values: [] }));
    }
    item.chunk = chunk;
    item.index = chunk.values.push(item.value) - 1;
  }

  private answer({ call, self, items }: Request): void {
    const chunks = [...new Set(items.map(({ chunk }) => chunk!))];
    const collect = async (): Promise<unknown[]> => {
      const lists = await Promise.all(chunks.map((chunk) => chunk.call.join(self, call)));
      const byChunk = new Map(chunks.map((chunk, index) => [chunk, lists[index] as unknown[]]));
      return items.map(({ chunk, index }) => {
        const result = byChunk.get(chunk!)![index];
        if (result instanceof Error || tagOf(result) === 'Error') throw result;
        return result;
      });
    };
    call.onClose = undefined;
    call.watch(collect(), self, undefined, (error) => {
      // Its other runs no longer have this caller.
      if (chunks.some((chunk) => chunk.call.open))
        call.abortChildren(this.batches.drop('failed in part'));
      call.reject(error);
    });
  }

  private run({ call, first: { self, rest, context }, values }: Chunk): void {
    const { layer, next } = this.batches;
    const { length } = values;
    const given = [...values];
    const onValue = (results: unknown): void => {
      if (given.length === length && given.some((value, at) => !Object.is(value, values[at]))) {
        misuse(layer, 'it reordered its items, so the results cannot be matched; sort a copy');
      }
      if (Array.isArray(results) && results.length === length) return call.resolve(results);
      const got = Array.isArray(results) ? `${results.length} results` : show(results);
      misuse(layer, `it gave ${got} for ${length} items; return one result for each, in order`);
    };
    this.batches.runs++;
    emit(layer, 'run');
    context.runInAsyncScope(() => call.perform(next, self, [given, ...rest], onValue));
  }
}
