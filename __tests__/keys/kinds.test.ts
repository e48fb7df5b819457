import { control, keyBy, memoize } from 'bedeck';
import { isCollected } from '../support';

let warn: jest.SpyInstance;
beforeEach(() => (warn = jest.spyOn(console, 'warn').mockImplementation()));

const bufferOf = (...bytes) => new Uint8Array(bytes).buffer;
function sharedBufferOf(byte) {
  const buffer = new SharedArrayBuffer(1);
  new Uint8Array(buffer)[0] = byte;
  return buffer;
}
const hidden = (value) => Object.defineProperty({}, 'id', { value });
const ID = Symbol('id');
class Dto {}
const long = (last) => 'x'.repeat(20_000) + last;

/** Makes instances of a class with methods of these names. */
function lookalike(names: PropertyKey[], fields = {}) {
  class Lookalike {}
  for (const name of names) Lookalike.prototype[name] = () => [];
  return () => Object.assign(new Lookalike(), fields);
}

/** The members of Angular's `HttpParams` or `HttpHeaders` that tell them from other objects. */
function angularLike(own: string) {
  class Values {}
  Object.assign(Values.prototype, {
    keys() {
      return Object.keys(this.entries);
    },
    getAll(name) {
      return this.entries[name] ?? this.entries[name.toUpperCase()];
    },
    toString: () => 'text',
  });
  for (const name of ['append', 'clone', 'init', own]) Values.prototype[name] = () => {};
  return (entries) => Object.assign(new Values(), { entries });
}
const [params, headers] = ['appendAll', 'applyUpdate'].map(angularLike);

/** No two of these are the same key. */
const values = (): unknown[] => [
  ...[bufferOf(1), bufferOf(2), sharedBufferOf(1), sharedBufferOf(2), new DataView(bufferOf(1))],
  ...[new Uint8Array(bufferOf(1, 2), 0, 1), new Uint8Array(bufferOf(1, 2), 1, 1)],
  ...[8191, 8192, 9000].map((at) => Object.assign(new Uint8Array(9001), { [at]: 1 })),
  ...[
    [undefined],
    new Array(1),
    Object.assign(new Array(1), { a: 1 }),
    [null],
    [NaN],
    [0.5],
    [1.5],
  ],
  ...[{ a: 1 }, { a: 2 }, { b: 1 }, { a1: 1 }, { '1a': 1 }].map((more) => Object.assign([1], more)),
  Object.assign(new Array(2), { 0: 1, a: 1, b: 2 }),
  ...['UTC', 'CET'].map((zone) => Object.assign(new Date(0), { zone })),
  ...[new Set([1]), new Set([1, 2]), new Map([[1, 1]]), new Map([[1, 2]]), new Map([[2, 1]])],
  ...[hidden(1), hidden(2), { [ID]: 1 }, { [ID]: 2 }, { [Symbol.iterator]: 1 }],
  ...[1, 2].map((id) => Object.assign(new Dto(), { [ID]: id })),
  ...[new URL('https://a.test/'), new URL('https://a.test/?b'), 'https://a.test/'],
  ...[long('a'), long('b'), [true], [false], ['true'], [1n], [2n]],
  ...[params, headers].flatMap((make) => [{ a: [1] }, { a: [2] }, { b: [1] }].map(make)),
];

test.each<[string, () => object]>([
  ['in memory', () => undefined],
  ['in a store', () => ({ store: new Map() })],
])('%s, each kind of object counts by all of its content', (_, options) => {
  let runs = 0;
  const fn = memoize((_key) => runs++, options());
  const each = values().map((_, index) => index);
  expect([...values(), ...values()].map((value) => fn(value))).toEqual([...each, ...each]);
  expect(warn).not.toHaveBeenCalled();
});

test.each<[PropertyKey[], object?]>([
  [['toBinary']],
  [['toString'], { _bsontype: 'ObjectId' }],
  [['toDecimalPlaces'], { d: 1 }],
  [['toSignificantDigits'], { d: 1 }],
  [['toDecimalPlaces', 'toSignificantDigits']],
  [[Symbol.toStringTag]],
  [['toISO', 'equals']],
  [['toISO'], { isLuxonDateTime: true }],
  [['equals'], { isLuxonDuration: true }],
  [['$utils']],
  [['$locale']],
  [['keys', 'getAll', 'append', 'clone', 'init']],
  [['keys', 'getAll', 'append', 'clone', 'appendAll']],
  [['applyUpdate']],
])('an object that has only %p of a value object counts by identity', (names, fields = {}) => {
  const make = lookalike(names, fields);
  const fn = memoize((_key) => ({}));
  expect(fn(make())).not.toBe(fn(make()));
});

test.each<[string, () => unknown]>([
  ['an empty instance', () => new Dto()],
  ['a WeakMap', () => new WeakMap()],
  [
    'a subclass of Map',
    (
      (Class) => () =>
        new Class()
    )(class extends Map {}),
  ],
  [
    'an object with no class',
    (
      (base) => () =>
        Object.create(base)
    )({ __proto__: null, run() {} }),
  ],
])('%s counts by identity', (_, make) => {
  const fn = memoize((_key) => ({}));
  const one = make();
  expect([fn(one) === fn(one), fn(one) === fn(make())]).toEqual([true, false]);
});

test.each([2, 3, 4, 5])('of lists of %i primitives, each leaves by itself', async (length) => {
  let runs = 0;
  const fn = memoize((..._args) => ++runs);
  const lists = [0, length - 1].flatMap((at) =>
    ['a', 'b'].map((part) => Object.assign(Array(length).fill(0), { [at]: part })),
  );
  lists.forEach((list) => fn(...list));
  for (const at of [0, 2]) await control(fn).invalidate(...lists[at]);
  expect(lists.map((list) => fn(...list))).toEqual([5, 2, 6, 4]);
});

test('a getter may make a key while its own object is being made into one', () => {
  const inner = memoize(({ id }) => id);
  const outer = memoize((_query) => ({}));
  const query = (first, id) => ({
    first,
    get second() {
      return inner({ id });
    },
  });
  const results = [query(1, 1), query(2, 1), query(1, 2), query(1, 1)].map((each) => outer(each));
  expect(results.map((result) => results.indexOf(result))).toEqual([0, 1, 2, 0]);
});

test('each limit is named, and a key may reach it', () => {
  const fn = memoize(function find(_key) {});
  const nested = (levels) => (levels ? [nested(levels - 1)] : 0);
  expect([fn(nested(200)), fn(Array(999_999).fill(0))]).toEqual([undefined, undefined]);
  expect(() => fn(nested(201))).toThrow(
    'memoize(find): the key is past 200 levels; pass a smaller',
  );
  expect(() => fn(Array(1_000_000).fill(0))).toThrow('the key is past 1,000,000 values');
});

test('warnings say what to do', () => {
  const fn = memoize((_key) => {});
  const [Anonymous] = [
    class {
      id = 1;
      run() {}
    },
  ];
  fn(new Anonymous());
  fn(new AbortController().signal);
  expect(warn.mock.calls.flat()).toEqual([
    expect.stringMatching(/of \(anonymous\) is compared by identity, .*\(x\) => x if identity is/),
    expect.stringMatching(/an AbortSignal is part of its key, .*; put @Abortable above it/),
  ]);
});

test('keyBy refuses what is no class or no function', () => {
  expect(() => keyBy({} as never, String)).toThrow('keyBy: the first argument must be');
  expect(() => keyBy(Dto, undefined)).toThrow('keyBy: toKey must be');
});

test('after a cycle, it counts which object comes again', () => {
  const web = (again: number) => {
    const items: object[] = [{ a: 1 }, { b: 1 }];
    const cycle: unknown[] = [];
    cycle.push(cycle);
    return [cycle, ...items, items[again]];
  };
  const fn = memoize((_web) => ({}));
  expect([fn(web(0)) === fn(web(0)), fn(web(0)) === fn(web(1))]).toEqual([true, false]);
});

test.each<[string, (part) => unknown[]]>([
  ['the first of several', (part) => [part, 1, 2]],
  ['nested', (part) => [{ part }]],
  ['one of very many', (part) => [[...Array(2_000).keys(), part]]],
])('a key that has gone does not hold on to what was %s in it', async (_, argumentsWith) => {
  const fn = memoize((..._args) => 1);
  const reference = new WeakRef(() => {});
  fn(...argumentsWith(reference.deref()));
  await control(fn).invalidate(...argumentsWith(reference.deref()));
  expect([await isCollected(reference), control(fn).stats().size]).toEqual([true, 0]);
});

test("neither the case nor the order of headers' names counts", () => {
  const fn = memoize((_headers) => ({}));
  expect(fn(headers({ A: [1], b: [2] }))).toBe(fn(headers({ b: [2], a: [1] })));
});
