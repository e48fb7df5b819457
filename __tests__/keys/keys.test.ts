import { runInNewContext } from 'node:vm';
import { isDeepStrictEqual } from 'node:util';
import { control, keyBy, memoize } from 'bedeck';
import fc from 'fast-check';

class Dto {
  constructor(public id: number) {}
}
class OtherDto {
  constructor(public id: number) {}
}
class Secret {
  #value: number;
  constructor(value: number) {
    this.#value = value;
  }
  reveal() {
    return this.#value;
  }
}
class Opaque {}
class Counted extends Map {}

const cycle = (id: number) => {
  const node: any = { id };
  node.self = [node];
  return node;
};
const nest = (depth: number) => (depth ? [nest(depth - 1)] : 1);
const symbol = Symbol('s');
const leaf = { a: 1 };

describe.each([
  ['in memory', () => undefined],
  ['in a store', () => ({ store: new Map() })],
])('keys %s', (_, options) => {
  const same = (a: unknown[], b: unknown[]) => {
    const fn = memoize((..._args) => ({}), options());
    return fn(...a) === fn(...b);
  };

  test.each<[string, () => unknown]>([
    ['NaN', () => NaN],
    ['nested NaN', () => [NaN, 1.5, 2n, true, null, undefined]],
    ['a long string', () => 'x'.repeat(20_000)],
    ['nested objects', () => ({ a: [1, { b: 'c' }], [symbol]: 1, f: nest })],
    ['a registered symbol', () => [Symbol.for('r')]],
    ['Date', () => new Date(5)],
    ['RegExp', () => /a/g],
    ['URL', () => new URL('https://example.com/a')],
    ['URLSearchParams', () => new URLSearchParams('a=1')],
    ['Map', () => new Map([[{ a: 1 }, [2]]])],
    ['Set', () => new Set([{ a: 1 }])],
    ['Buffer', () => Buffer.from('abc')],
    ['a large Buffer', () => Buffer.alloc(1_100_000, 1)],
    ['ArrayBuffer', () => new Uint8Array([1]).buffer],
    ['DataView', () => new DataView(new ArrayBuffer(2))],
    ['a DTO', () => new Dto(1)],
    ['a cycle', () => cycle(1)],
    ['values of another realm', () => runInNewContext('({ a: [new Date(1), new Map()] })')],
  ])('equal content is one key: %s', (_, make) => {
    expect(same([make()], [make()])).toBe(true);
    expect(same([1, make()], [1, make()])).toBe(true);
  });

  test.each<[string, unknown, unknown]>([
    ['zeroes', [0], [-0]],
    ['a shared and a repeated part', [leaf, leaf], [{ a: 1 }, { a: 1 }]],
    ['realms', runInNewContext('({ a: [1] })'), { a: [1] }],
    ['no prototype', Object.assign(Object.create(null), leaf), leaf],
  ])('these are one key: %s', (_, a, b) => expect(same([a], [b])).toBe(true));

  test.each<[string, unknown, unknown]>([
    ['property order', { a: 1, b: 2 }, { b: 2, a: 1 }],
    ['an undefined property', { a: undefined }, {}],
    ['a hidden property', Object.defineProperty({}, 'a', { value: 1 }), {}],
    ['symbol properties', { [symbol]: 1 }, { [symbol]: 2 }],
    ['symbols of one description', [Symbol('a')], [Symbol('a')]],
    ['a hole', new Array(1), [undefined]],
    ['properties of arrays', 'ab'.match(/b/), 'aab'.match(/b/)],
    ['fields of dates', Object.assign(new Date(0), { zone: 1 }), new Date(0)],
    ['nesting', [[1], 2], [[1, 2]]],
    ['a Date and its time', new Date(1), 1],
    ['RegExp flags', /a/, /a/i],
    ['Map values', new Map([[1, 1]]), new Map([[1, 2]])],
    ['a Set and an array', new Set([1]), [1]],
    ['kinds of bytes', new Uint8Array([1]), new Int8Array([1])],
    ['views of one buffer', Buffer.from('ab').subarray(1), Buffer.from('ab')],
    ['DTO classes', new Dto(1), new OtherDto(1)],
    ['a DTO and a plain object', new Dto(1), { id: 1 }],
    ['instances with methods', new Secret(1), new Secret(1)],
    ['instances without fields', new Opaque(), new Opaque()],
    ['subclasses of built-ins', new Counted(), new Counted()],
    ['inherited data', Object.create({ a: 1 }), Object.create({ a: 2 })],
    ['errors', new Error('a'), new Error('a')],
    ['functions', () => 1, () => 1],
    ['cycles', cycle(1), cycle(2)],
    ['text that looks spelled', 'bedeck:#4,1,#6', [1]],
  ])('these differ: %s', (_, a, b) => {
    expect(same([a], [b])).toBe(false);
    expect(same([a], [a])).toBe(true);
  });

  test('generated arguments share a key only if they are equal, and always if they are', () => {
    const value = fc.anything({ withBigInt: true, withDate: true, withMap: true, withSet: true });
    const small = fc.oneof(value, fc.constantFrom(0, 1, '1', '', null, undefined));
    const lists = fc.clone(fc.array(fc.array(small, { maxLength: 6 }), { maxLength: 20 }), 2);
    fc.assert(
      fc.property(lists, ([first, second]) => {
        const fn = memoize((...args) => args, options());
        const results = first.map((args) => fn(...args));
        const unsigned = (args) => fc.stringify(args).replaceAll('-0', '0');
        return second.every(
          (args, i) =>
            fn(...args) === results[i] &&
            (isDeepStrictEqual(results[i], first[i]) || unsigned(results[i]) === unsigned(args)),
        );
      }),
      { seed: 1, numRuns: 150 },
    );
  });
});

test('a key is the arguments as they were at the call', () => {
  const total = memoize((items: number[]) => items.splice(0).length);
  expect([total([1, 2]), total([]), total([1, 2])]).toEqual([2, 0, 2]);
});

test('dates made under fake timers are compared by content', () => {
  jest.useFakeTimers();
  const fn = memoize((_date: Date) => ({}));
  expect(fn(new Date(1))).toBe(fn(new Date(1)));
  jest.useRealTimers();
});

test('keyBy compares a class, and its subclasses, by what toKey returns', () => {
  class Id extends Secret {}
  class UserId extends Id {}
  const fn = memoize((_id: Id) => ({}));
  expect(fn(new Id(1))).not.toBe(fn(new Id(1)));
  keyBy(Id, (id) => id.reveal());
  expect(fn(new Id(1))).toBe(fn(new Id(1)));
  expect(fn(new UserId(1))).toBe(fn(new UserId(1)));
  expect(fn(new UserId(1))).not.toBe(fn(new Id(1)));
  expect(fn(new Id(2))).not.toBe(fn(new Id(1)));
  expect(() => keyBy(undefined, String)).toThrow('keyBy: the first argument must be a class');
});

test('a dense web of cycles is walked quickly', () => {
  const web = () => {
    const nodes = Array.from({ length: 30 }, (_, id) => ({ id, peers: [] }));
    for (const node of nodes) node.peers = nodes;
    return nodes.map((node) => Object.assign(node, { peers: [...nodes] }));
  };
  const fn = memoize((_web) => ({}));
  expect(fn(web())).toBe(fn(web()));
});

test('a key past the limits is refused, and leaves nothing behind', () => {
  const fn = memoize(function find(_key) {
    return 1;
  });
  expect(fn(nest(200))).toBe(1);
  expect(() => fn(nest(201))).toThrow(/memoize\(find\).*200 levels.*`key`/);
  expect(() => fn(new Array(2 ** 30))).toThrow(RangeError);
  expect(control(fn).stats().size).toBe(1);
});

test('keys whose hashes collide stay apart, and leave one by one', () => {
  // Symbols of one description hash alike.
  const keys = [0, 1, 2].map(() => [Symbol('same')]);
  for (const gone of [0, 1, 2]) {
    const fn = memoize((_key) => ({}));
    const results = keys.map((key) => fn(key));
    control(fn).invalidate(keys[gone]);
    expect(keys.map((key, i) => fn(key) === results[i])).toEqual(keys.map((_, i) => i !== gone));
  }
});

test('keyBy may give back the instance itself, for identity', () => {
  class Session extends Dto {}
  keyBy(Session, (session) => session);
  const fn = memoize((_session) => ({}));
  const session = new Session(1);
  expect([fn(session) === fn(session), fn(session) === fn(new Session(1))]).toEqual([true, false]);
});

test('flat objects of alternating shapes keep their own entries', () => {
  let runs = 0;
  const get = memoize((_query: object) => ++runs);
  expect([{ a: 1 }, { b: 1 }, { a: 1 }, { b: 1 }].map((query) => get(query))).toEqual([1, 2, 1, 2]);
});
