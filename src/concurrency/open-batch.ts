import { Call } from '../core/call/call.js';
import { setTimer } from '../core/call/clock.js';
import { afterTick, captureContext, type Context } from '../core/call/context.js';
import { ScheduledCalls } from '../core/call/scheduled-calls.js';
import { checkShareable } from '../core/call/sharing.js';
import type { Invoke } from '../core/decorate/layer.js';
import { emit } from '../core/events.js';
import type { Stats } from '../core/state.js';
import type { Fn } from '../core/types.js';
import { KeyTable, Slot } from '../keys/table.js';
import { Lane, Lanes, total } from '../lanes/lanes.js';
import { isError, matchBy, matchByPosition, type ResultsByItem } from './batch-results.js';

/** How one owner's calls are merged. */
export interface BatchPolicy {
  readonly next: Invoke;
  readonly maxSize: number;
  readonly wait: number;
  readonly by: Fn | undefined;
}

/** One distinct item, and where its results will be. */
class Item extends Slot {
  chunk: Chunk | undefined = undefined;
  index = 0;
  /** Whether a caller has got its results. */
  answered = false;

  constructor(readonly value: unknown) {
    super();
  }
}

interface Request {
  readonly call: Call;
  readonly rest: unknown[];
  readonly items: Item[];
  readonly context: Context;
}

/** The items of one run. It runs as the first caller who asked for one of them. */
interface Chunk {
  readonly run: Call;
  readonly first: Request;
  readonly values: unknown[];
}

/** One owner's batches. */
export class Batches extends ScheduledCalls {
  readonly lanes = new Lanes<OpenBatch>(this.layer);

  override stats(): Partial<Stats> {
    const all = this.lanes.all();
    const queued = total(all, ({ requests }) => requests.size);
    return { pending: this.calls.size, queued, ...this.counts, keys: all.length };
  }
}

/** The calls of one key that will be merged. It is used for one dispatch. */
export class OpenBatch extends Lane {
  readonly requests = new Set<Request>();
  private readonly items: KeyTable<Item>;
  private size = 0;
  private stopTimer: (() => void) | undefined = undefined;
  /** Whether it waits only for the end of the tick. */
  private isDue = false;

  constructor(
    private readonly owner: Batches,
    private readonly policy: BatchPolicy,
  ) {
    super();
    this.items = new KeyTable(owner.layer);
  }

  /** Adds a call's items. If it throws, the call must be closed. */
  add(call: Call, values: unknown[], rest: unknown[]): void {
    const request: Request = { call, rest, items: [], context: captureContext() };
    this.requests.add(request);
    call.addCleanUp(() => this.requests.delete(request) && !this.requests.size && this.close());
    for (const value of values) {
      request.items.push(this.items.get([value], () => (this.size++, new Item(value))));
    }
  }

  /** Sees to it that the batch is dispatched when its time comes. */
  schedule(): void {
    const { maxSize, wait } = this.policy;
    if (!this.isDue && (wait === 0 || this.size >= maxSize)) {
      this.isDue = true;
      this.stopTimer?.();
      this.stopTimer = afterTick(this.dispatch);
    }
    this.stopTimer ??= setTimer(this.dispatch, wait);
    this.owner.schedule(this.dispatch);
  }

  readonly dispatch = (): void => {
    const requests = [...this.requests];
    this.requests.clear();
    this.close();
    const chunks: Chunk[] = [];
    for (const request of requests) {
      for (const item of request.items) if (!item.chunk) this.assign(item, request, chunks);
      this.answer(request);
    }
    for (const chunk of chunks) this.run(chunk);
  };

  private close(): void {
    this.stopTimer?.();
    this.owner.unschedule(this.dispatch);
    this.owner.lanes.release(this);
  }

  private assign(item: Item, first: Request, chunks: Chunk[]): void {
    let chunk = chunks.at(-1);
    if (!chunk || chunk.values.length >= this.policy.maxSize) {
      chunks.push(
        (chunk = { run: new Call(first.call.layer, first.call.self), first, values: [] }),
      );
    }
    item.chunk = chunk;
    item.index = chunk.values.push(item.value) - 1;
  }

  private answer({ call, items }: Request): void {
    const chunks = [...new Set(items.map(({ chunk }) => chunk!))];
    for (const { run } of chunks) {
      run.addParent(call);
      // The call needs all its runs, so it cannot settle if one of them never does.
      run.addCleanUp(() => run.abandoned && call.abandon(this.owner.dropError('superseded')));
    }
    const onValue = (lists: unknown): void => {
      const byChunk = new Map(chunks.map((chunk, at) => [chunk, (lists as ResultsByItem[])[at]]));
      const results = items.flatMap(({ chunk, index }) => byChunk.get(chunk!)![index]);
      for (const item of new Set(items)) {
        const shared = item.answered ? byChunk.get(item.chunk!)![item.index] : [];
        for (const result of shared) checkShareable(call.layer, call.layer.options, result);
        item.answered = true;
      }
      const failed = results.findIndex(isError);
      if (failed < 0) call.resolve(results);
      else call.reject(results[failed]);
    };
    const onError = (error: unknown): void => {
      if (call.hasOpenChild) call.abortChildren(this.owner.dropError('failed in part'));
      call.reject(error);
    };
    call.emitWaitTime();
    call.waitFor(Promise.all(chunks.map(({ run }) => run.promise)), onValue, onError);
  }

  private run({ run, first: { rest, context }, values }: Chunk): void {
    const { layer } = run;
    const { next, by } = this.policy;
    const given = [...values];
    let match = (results: unknown): ResultsByItem => matchByPosition(layer, values, given, results);
    const work: Invoke = (self, args) => {
      if (by) match = matchBy(layer, by, self, values);
      return next(self, args, run);
    };
    this.owner.count('runs');
    emit(layer, 'run');
    context.runInAsyncScope(() =>
      run.execute(work, [given, ...rest], (results) => run.resolve(match(results))),
    );
  }
}
