import { control, invalidateTags, promiseCache } from 'bedeck';
import fc from 'fast-check';
import { type Backend, T } from './backend';

const policies = fc.record({
  // Time passes in whole units, so no moment falls on the end of a period.
  ttl: fc.constantFrom(1.5 * T, 3.5 * T),
  stale: fc.constantFrom(0, 2 * T),
  staleIfError: fc.constantFrom(0, T, 4 * T),
  max: fc.constantFrom(undefined, 1, 2),
});

const verbs = [
  ...Array(6).fill('call'),
  'pass',
  'pass',
  'invalidate',
  'tag',
  'clear',
  'set',
  'refresh',
];
const stepsOf = (...more: string[]) =>
  fc.array(
    fc.record({ verb: fc.constantFrom(...verbs, ...more), key: fc.nat(2), ok: fc.boolean() }),
    {
      maxLength: 30,
      size: 'max',
    },
  );

type Policy = typeof policies extends fc.Arbitrary<infer P> ? P : never;
type Step = { verb: string; key: number; ok: boolean };

const tagOf = (key: number) => `parity ${key % 2}`;
const FAILED = 'failed';

/** The manual's rules, written as plainly as they can be. A `Map` keeps the order of use. */
class Model {
  time = 0;
  entries = new Map<number, { value: number; expires: number }>();

  constructor(private policy: Policy) {}

  private age(key: number) {
    const entry = this.entries.get(key);
    return entry ? this.time - entry.expires : Infinity;
  }

  write(key: number, value: number, expires = this.time + this.policy.ttl) {
    this.entries.delete(key);
    this.entries.set(key, { value, expires });
    const { max, stale, staleIfError } = this.policy;
    for (const each of this.entries.keys()) {
      if (this.age(each) > Math.max(stale, staleIfError)) this.entries.delete(each);
    }
    if (this.entries.size > max) this.entries.delete(this.entries.keys().next().value);
  }

  /** Runs for a key. A failure leaves the old result, as the most recently used. */
  private run(key: number, next: number | typeof FAILED) {
    const old = this.entries.get(key);
    if (next !== FAILED) this.write(key, next);
    else if (old) this.write(key, old.value, old.expires);
  }

  call(key: number, next: number | typeof FAILED) {
    const [old, age] = [this.entries.get(key), this.age(key)];
    if (age < 0) {
      this.write(key, old.value, old.expires);
      return { result: old.value, ran: false };
    }
    this.run(key, next);
    const servesOld =
      age < this.policy.stale || (next === FAILED && age < this.policy.staleIfError);
    return { result: servesOld ? old.value : next, ran: true };
  }

  refresh(key: number, next: number | typeof FAILED) {
    this.run(key, next);
    return { result: next, ran: true };
  }

  invalidate({ verb, key }: Step) {
    for (const each of this.entries.keys())
      if (covers({ verb, key }, each)) this.entries.delete(each);
  }
}

function covers({ verb, key }: Omit<Step, 'ok'>, other: number) {
  return verb === 'clear' || (verb === 'tag' ? tagOf(key) === tagOf(other) : key === other);
}

function subjectFor(backend: Backend, policy: Policy) {
  const method = { runs: 0, next: FAILED as number | typeof FAILED };
  const fn = promiseCache(
    async (_key: number) => (
      method.runs++,
      method.next === FAILED ? Promise.reject(FAILED) : method.next
    ),
    { ...policy, tags: (key) => [tagOf(key)], onError() {}, ...backend.options() },
  );
  const handle = control(fn);
  const perform = async ({ verb, key, ok }: Step, value: number) => {
    const before = method.runs;
    method.next = ok ? value : FAILED;
    const actions = {
      call: () => fn(key),
      refresh: () => handle.refresh(key),
      set: () => handle.set([key], value),
      invalidate: () => handle.invalidate(key),
      clear: () => handle.clear(),
      tag: () => invalidateTags(tagOf(key)),
      pass: () => backend.pass((key + 1) * T),
    };
    const result = await actions[verb]().catch((error) => error);
    await backend.idle();
    return { result, ran: method.runs > before };
  };
  return perform;
}

export function modelTests(backend: Backend) {
  const bounded = policies.map((policy) => ({
    ...policy,
    max: backend.bounded ? policy.max : undefined,
  }));
  const settings = { seed: 12, numRuns: backend.scenarios };

  test('random steps give what a plain model gives', async () => {
    const property = fc.asyncProperty(bounded, stepsOf(), async (policy, steps) => {
      const perform = subjectFor(backend, policy);
      const model = new Model(policy);
      for (const [value, step] of steps.entries()) {
        const { verb, key, ok } = step;
        const next = ok ? value : FAILED;
        const actual = await perform(step, value);
        if (verb === 'call') expect(actual).toEqual(model.call(key, next));
        else if (verb === 'refresh') expect(actual).toEqual(model.refresh(key, next));
        else if (verb === 'set') model.write(key, value);
        else if (verb === 'pass') model.time += (key + 1) * T;
        else model.invalidate(step);
      }
    });
    await fc.assert(property, settings);
  }, 120_000);

  if (!backend.setFailing) return;

  test('a failing store fails no call, and never brings back what is too old or invalidated', async () => {
    const property = fc.asyncProperty(
      bounded,
      stepsOf('outage', 'outage'),
      async (policy, steps) => {
        const perform = subjectFor(backend, policy);
        const longest = policy.ttl + Math.max(policy.stale, policy.staleIfError);
        let servable: { key: number; value: number; since: number }[] = [];
        let time = 0;
        try {
          for (const [value, step] of steps.entries()) {
            const { verb, key, ok } = step;
            if (verb === 'outage') {
              await backend.setFailing(ok);
              continue;
            }
            const { result, ran } = await perform(step, value);
            if (verb === 'pass') time += (key + 1) * T;
            if (/invalidate|tag|clear|set/.test(verb)) {
              servable = servable.filter((each) => !covers(step, each.key));
            }
            if (verb === 'set' || (ran && ok)) servable.push({ key, value, since: time });
            if (verb !== 'call' || (ran && !ok && result === FAILED)) continue;
            const allowed = servable.filter(
              (each) => each.key === key && time - each.since < longest,
            );
            expect(allowed.map((each) => each.value)).toContain(result);
          }
        } finally {
          await backend.setFailing(false);
        }
      },
    );
    await fc.assert(property, settings);
  }, 120_000);
}
