import { memoize, promiseCache } from 'bedeck';
import { memoryStore } from 'bedeck/redis';
import fc from 'fast-check';

class Query {}
class Filter {}

/** The manual's table, written as plainly as it can be. `classes` says whether a DTO's class counts. */
function same(a: any, b: any, classes: boolean): boolean {
  if (typeof a !== 'object' || typeof b !== 'object' || !a || !b) return [a].includes(b);
  const kindOf = (value) =>
    !classes && (value instanceof Query || value instanceof Filter) ? Object : value.constructor;
  if (kindOf(a) !== kindOf(b)) return false;
  const [left, right] = [a, b].map((value) => {
    if (value instanceof Date) return [value.getTime()];
    if (value instanceof RegExp || value instanceof URLSearchParams) return [String(value)];
    if (value instanceof Map) return [...value].flat();
    if (value instanceof Set || ArrayBuffer.isView(value)) return [...(value as any)];
    return Reflect.ownKeys(value).flatMap((name) => [name, value[name]]);
  });
  return left.length === right.length && left.every((part, at) => same(part, right[at], classes));
}

// Few names and values, so that keys are often equal, and more often nearly so.
const name = fc.constantFrom('include', 'exclude', '', '1');
const primitive = fc.constantFrom(
  0,
  -0,
  1,
  1n,
  '1',
  '',
  'include',
  '1,1',
  true,
  NaN,
  null,
  undefined,
);
const few = { maxLength: 2 };
const { value } = fc.letrec<any>((tie) => {
  const fields = (minLength) => fc.array(fc.tuple(name, tie('value')), { minLength, ...few });
  return {
    value: fc.oneof(
      { maxDepth: 3, depthSize: 'medium' },
      { arbitrary: primitive, weight: 3 },
      fc.array(tie('value'), few),
      fields(0).map(Object.fromEntries),
      fc
        .tuple(fc.constantFrom(Query, Filter), fields(1))
        .map(([Class, entries]) => Object.assign(new Class(), Object.fromEntries(entries))),
      fc.oneof(
        fields(0).map((entries) => new Map(entries)),
        fc.array(tie('value'), few).map((items) => new Set(items)),
        fc.nat(1).map((time) => new Date(time)),
        fc.nat(1).map((length) => new Array(length)),
        fc.tuple(name, primitive).map(([key, each]) => Object.assign([1], { [key]: each })),
        fc.constantFrom('', 'g').map((flags) => new RegExp('1', flags)),
        name.map((text) => new URLSearchParams(text)),
        fc
          .tuple(fc.constantFrom<any>(Uint8Array, Int8Array), fc.array(fc.nat(1), few))
          .map(([View, bytes]) => new View(bytes)),
      ),
    ),
  };
});
const lists = fc.clone(fc.array(fc.array(value, few), { minLength: 60, maxLength: 60 }), 2);

const places: [string, () => (...args: unknown[]) => unknown, boolean][] = [
  ['in memory', () => memoize(counter()), true],
  ['in a store', () => memoize(counter(), { store: new Map() }), true],
  ["by Redis's digest", () => digested(counter()), false],
];

function digested(count: (...args: unknown[]) => number) {
  const options = { store: memoryStore(), namespace: 'n', ttl: 600_000 };
  return promiseCache(async (...args: unknown[]) => count(...args), options);
}

function counter() {
  let runs = 0;
  return (..._args) => ++runs;
}

test.each(places)(
  '%s, calls share a key exactly when they are equal',
  async (_, create, classes) => {
    const property = fc.asyncProperty(lists, async ([originals, copies]) => {
      const fn = create();
      const all = [...originals, ...copies];
      const results = [];
      for (const args of all) results.push(await fn(...args));
      const firstEqual = all.map((args) => all.findIndex((other) => same(args, other, classes)));
      expect(results.map((result) => results.indexOf(result))).toEqual(firstEqual);
    });
    await fc.assert(property, { seed: 12, numRuns: 25, endOnFailure: true });
  },
  60_000,
);

test.each(places)('%s, the names in a nested object count', async (_, create) => {
  const fn = create();
  expect([await fn({ include: [1] }), await fn({ exclude: [1] })]).toEqual([1, 2]);
});
