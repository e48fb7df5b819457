import { AsyncLocalStorage } from 'node:async_hooks';
import * as b from 'bedeck';
import fc from 'fast-check';
import { classWith, flush, unhandledDuring, watch } from './support';

const PER = 20;
const key = (items) => items;

const requests = new AsyncLocalStorage<{ tenant: number; transaction?: number }>();
/** A result says for whom it was made. */
const resultOf = (id) => ({ id, ...requests.getStore() });

/** Each is keyed by the argument, or else shares nothing, so a caller must get its own result. */
const layers = {
  Memoize: () => b.Memoize({ ttl: 30, tags: ['t'] }),
  SingleFlight: () => b.SingleFlight({ scope: 'class' }),
  PromiseCache: () => b.PromiseCache({ ttl: 10, stale: 10, staleIfError: 30, max: 2, tags: ['t'] }),
  Stored: () =>
    b.PromiseCache({ ttl: 10, stale: 10, store: new Map(), tags: ([id]: any) => [`${id}`] }),
  Debounce: () => b.Debounce(5, { key, maxWait: 12, scope: 'class' }),
  Leading: () => b.Debounce(5, { key, leading: true, trailing: false }),
  Rejecting: () => b.Debounce(5, { superseded: 'reject' }),
  Throttle: () => b.Throttle(8, { key }),
  Latest: () => b.Latest(),
  Sharing: () => b.Latest({ key, superseded: 'share' }),
  Delay: () => b.Delay(3),
  Mutex: () => b.Mutex({ key, maxQueue: 3, queueTimeout: 40 }),
  Concurrency: () => b.Concurrency(2, { scope: 'class' }),
  Batch: () => b.Batch({ wait: 2, maxSize: 2, scope: 'class' }),
  Timeout: () => b.Timeout(12),
  Hedge: () => b.Hedge(6),
  Abortable: () => b.Abortable(() => new AbortController().signal),
  Invalidates: () => b.Invalidates(['t']),
  Cloning: () => b.SingleFlight({ clone: true }),
  Retry: () => b.Retry({ attempts: 2, delay: 4, jitter: false }),
  CircuitBreaker: () => b.CircuitBreaker({ failures: 2, resetAfter: 10 }),
  Fallback: () => b.Fallback((_error, items: any) => items.map(resultOf)),
  RateLimit: () => b.RateLimit({ limit: 2, per: PER, scope: 'class' }),
  BeforeAsync: () => b.BeforeAsync(() => {}),
  Around: () => b.Around(async (proceed: any, ...args) => proceed(...args)),
  MapErrors: () => b.MapErrors(() => undefined),
};
type Name = keyof typeof layers;

const scenario = fc.record({
  stack: fc.uniqueArray(fc.constantFrom(...(Object.keys(layers) as Name[])), {
    minLength: 1,
    maxLength: 5,
  }),
  runs: fc.array(fc.record({ ms: fc.nat(25), fails: fc.boolean(), obeys: fc.boolean() }), {
    minLength: 1,
  }),
  steps: fc.array(
    fc.record({
      action: fc.constantFrom(...Array(8).fill('call'), 'cancel', 'dispose', 'tag', 'clear'),
      gap: fc.constantFrom(-1, -1, 0, 1, 4, 11),
      instance: fc.nat(1),
      id: fc.nat(2),
      tenant: fc.constantFrom(undefined, 1, 2),
      bypassed: fc.constantFrom(false, false, false, true),
    }),
    { maxLength: 25, size: 'max' },
  ),
});

/** A foreign wrapper that notes each call passing through it. */
const probe =
  (onCall) =>
  (_target, _member, { value }) => ({
    value(...args) {
      onCall();
      return value.apply(this, args);
    },
  });

async function play({
  stack,
  runs,
  steps,
}: typeof scenario extends fc.Arbitrary<infer T> ? T : never) {
  const seen = { count: 0, working: 0, mostWorking: 0, starts: [] as number[] };
  const body = (items: number[]) => {
    const { ms, fails, obeys } = runs[seen.count++ % runs.length];
    const signal = b.currentSignal();
    const results = items.map(resultOf);
    seen.mostWorking = Math.max(seen.mostWorking, ++seen.working);
    return new Promise((resolve, reject) => {
      const end = () => {
        seen.working--;
        clearTimeout(timer);
        signal.removeEventListener('abort', end);
        if (obeys && signal.aborted) reject(signal.reason);
        else if (fails) reject(new Error('failed'));
        else resolve(results);
      };
      const timer = setTimeout(end, ms);
      if (obeys) signal.addEventListener('abort', end);
    });
  };
  const decorators = stack.flatMap((name): any[] =>
    name === 'RateLimit'
      ? [layers[name](), probe(() => seen.starts.push(Date.now()))]
      : [layers[name]()],
  );
  // The outermost layer gives cancel() and stats() something to hold, whatever the stack.
  const Subject = classWith(
    body,
    b.AfterAsync(() => {}),
    ...decorators,
  );
  const subjects = [new Subject(), new Subject()];
  const calls = [];
  for (const { action, gap, instance, id, tenant, bypassed } of steps) {
    const subject = subjects[instance];
    const request = { tenant, transaction: bypassed ? calls.length : undefined };
    const call = () => calls.push({ id, request, outcome: watch(subject.m([id])) });
    if (action === 'call') requests.run(request, call);
    else if (action === 'cancel') b.control(subject, 'm').cancel();
    else if (action === 'dispose') b.dispose(subject);
    else if (action === 'tag') b.invalidateTags('t', `${id}`);
    else b.clearCaches();
    if (gap >= 0) await jest.advanceTimersByTimeAsync(gap);
  }
  do await flush().then(() => jest.advanceTimersByTimeAsync(10));
  while (
    Date.now() < 20_000 &&
    (seen.working ||
      calls.some(({ outcome }) => outcome.state === 'pending') ||
      subjects.some((subject) => b.control(subject, 'm').stats().pending))
  );
  return { seen, calls, subjects };
}

let undo: () => void;
beforeEach(() => {
  undo = b.configure({
    partition: () => requests.getStore()?.tenant,
    bypass: () => requests.getStore()?.transaction !== undefined,
    onError() {},
  });
});
afterEach(() => (undo(), jest.useRealTimers()));

test('random stacks under random schedules keep every promise they make', async () => {
  const property = fc.asyncProperty(scenario, async (given) => {
    jest.useFakeTimers({ now: 0 });
    let played: Awaited<ReturnType<typeof play>>;
    expect(await unhandledDuring(async () => (played = await play(given)))).toEqual([]);
    const { seen, calls, subjects } = played;

    // Superseded calls get the newer result by design, in a transaction too.
    const supersedes = /Debounce|Leading|Throttle|Sharing/.test(given.stack.join());
    for (const { id, request, outcome } of calls) {
      const expected = {
        id,
        ...request,
        ...(supersedes && { transaction: outcome.value?.[0]?.transaction }),
      };
      expect(outcome.state).not.toBe('pending');
      if (outcome.state === 'fulfilled') expect(outcome.value).toEqual([expected]);
      else expect(outcome.value.name).toMatch(/^(Abort|Timeout|QueueFull|CircuitOpen|)Error$/);
    }

    // These start further runs for one call, which a limit above them does not see.
    const beneathLimit = given.stack.slice(given.stack.indexOf('Concurrency'));
    const multiplies = /Retry|Hedge|PromiseCache|Stored|Debounce|Sharing|Batch/.test(
      beneathLimit.join(),
    );
    if (beneathLimit[0] === 'Concurrency' && !multiplies) expect(seen.mostWorking).toBeLessThan(3);
    seen.starts
      .slice(2)
      .forEach((time, i) => expect(time - seen.starts[i]).toBeGreaterThanOrEqual(PER));

    expect(jest.getTimerCount()).toBe(0);
    jest.advanceTimersByTime(100);
    for (const subject of subjects) {
      // A circuit rightly remembers failures; every other count must be back at zero.
      const lines = b
        .explain(subject)
        .split('\n')
        .filter((line) => !line.includes('@CircuitBreaker'));
      expect(lines.join('\n')).not.toMatch(/\b(pending|queued|running|keys): [^0]/);
    }
  });
  await fc.assert(property, { seed: 2026, numRuns: Number(process.env.STACK_RUNS ?? 400) });
}, 600_000);
