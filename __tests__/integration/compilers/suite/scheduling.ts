import assert from 'node:assert/strict';
import {
  AbortError,
  Batch,
  Concurrency,
  control,
  currentSignal,
  Debounce,
  Defer,
  Delay,
  dispose,
  Interval,
  Latest,
  Mutex,
  Throttle,
} from 'bedeck';
import { sleep, test } from './support.js';

/** Longer than any test, so that only `flush` or `dispose` ends the wait. */
const HOUR = 3_600_000;

class Scheduled {
  log: unknown[] = [];
  signals: AbortSignal[] = [];

  @Debounce(1) async debounced(value: number) {
    return this.log.push(value);
  }
  @Throttle(HOUR) throttled(value: number) {
    this.log.push(value);
  }
  @Delay(HOUR) async delayed() {
    this.log.push('delayed');
  }
  @Defer async deferred() {
    this.log.push('deferred');
  }
  @Interval(1, function () {
    return this.log.length < 3;
  })
  async repeated() {
    return this.log.push('again');
  }
  @Latest async latest(value: number) {
    this.signals.push(currentSignal());
    await sleep();
    return value;
  }
  @Mutex alone(value: number) {
    return this.work(value);
  }
  @Concurrency(2) paired(value: number) {
    return this.work(value);
  }
  @Batch async squares(values: number[]) {
    this.log.push(values);
    return values.map((value) => value * value);
  }

  async work(value: number) {
    this.log.push(value);
    await sleep();
    this.log.push(-value);
  }
}

test('@Debounce runs the last call of a burst, for all its callers', async () => {
  const it = new Scheduled();
  assert.deepEqual(await Promise.all([it.debounced(7), it.debounced(8)]), [1, 1]);
  assert.deepEqual(it.log, [8]);
});

test('@Throttle runs the first and the last call', () => {
  const it = new Scheduled();
  for (const value of [1, 2, 3]) it.throttled(value);
  control(it, 'throttled').flush();
  dispose(it);
  assert.deepEqual(it.log, [1, 3]);
});

test('@Delay and @Defer put a call off', async () => {
  const it = new Scheduled();
  const [delayed, deferred] = [it.delayed(), it.deferred()];
  it.log.push('called');
  await deferred;
  control(it, 'delayed').flush();
  await delayed;
  assert.deepEqual(it.log, ['called', 'deferred', 'delayed']);
});

test('@Interval repeats for as long as it is told to', async () => {
  assert.equal(await new Scheduled().repeated(), 3);
});

test('@Latest aborts the run before, whose signal an async method can read', async () => {
  const it = new Scheduled();
  const [first, second] = [it.latest(1), it.latest(2)];
  await assert.rejects(first, AbortError);
  assert.equal(await second, 2);
  assert.deepEqual([it.signals[0].aborted, it.signals[1].aborted], [true, false]);
});

test('@Mutex runs one call at a time', async () => {
  const it = new Scheduled();
  await Promise.all([it.alone(1), it.alone(2)]);
  assert.deepEqual(it.log, [1, -1, 2, -2]);
});

test('@Concurrency holds a call until a slot is free', async () => {
  const it = new Scheduled();
  await Promise.all([it.paired(1), it.paired(2), it.paired(3)]);
  assert.deepEqual(it.log.slice(0, 4), [1, 2, -1, 3]);
});

test('@Batch merges the calls of one tick', async () => {
  const it = new Scheduled();
  assert.deepEqual(await Promise.all([it.squares([1, 2]), it.squares([2])]), [[1, 4], [4]]);
  assert.deepEqual(it.log, [[1, 2]]);
});
