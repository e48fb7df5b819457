import * as b from 'bedeck';
import { Observe } from 'bedeck/observe';
import { classWith } from '../support';
import { modes, runIn } from '../support/modes';

const loose = b as any;
const work = async () => {};

function errorOf(action: () => unknown): string {
  try {
    action();
  } catch (error) {
    return `${error.name}: ${error.message}`;
  }
}

describe.each<[string, string, string, unknown[], unknown[], unknown[]]>([
  ['Retry', 'jitter', 'true or false', [true, false], [], ['true', 1, null]],
  ['Retry', 'maxDelay', 'milliseconds, 0 or more', [0, 0.5, Infinity], [-1, NaN], [null, true]],
  ['Retry', 'attempts', 'a whole number, 1 or more', [1, 2, Infinity], [0, 1.5], [true, 2n]],
  ['Mutex', 'maxQueue', 'a whole number, 0 or more', [0, 1], [-1, 0.5], [false]],
  ['Mutex', 'lease', 'milliseconds, more than 0', [], [0, -1, Infinity], [true]],
  ['Mutex', 'name', 'a non-empty string', ['a'], [], ['', 1, true]],
  ['Once', 'scope', "'instance' or 'class'", ['instance', 'class'], [], ['', 'global', 0]],
  ['Latest', 'superseded', 'one of "share", "reject", "never"', ['share', 'never'], [], ['all']],
  ['Memoize', 'key', 'a function', [() => 1], [], ['id', 1]],
])('the option of @%s named %s', (name, option, wanted, valid, outOfRange, mistyped) => {
  const define = (value) => errorOf(() => classWith(work, b[name]({ [option]: value })));

  test.each([undefined, ...valid])('may be %p', (value) => expect(define(value)).toBeUndefined());

  test.each([
    ...outOfRange.map((value) => [value, 'RangeError']),
    ...mistyped.map((value) => [value, 'TypeError']),
  ])('is refused as %p with a %s', (value, type) => {
    const shown = typeof value === 'string' ? `"${value}"` : value;
    expect(define(value)).toBe(
      `${type}: @${name} on Subject.m: ${option} must be ${wanted}, not ${shown}.`,
    );
  });
});

test.each<[() => unknown, string]>([
  [() => loose.mutex(work, true), 'mutex(work): options must be an object, not true'],
  [() => loose.once(work, []), 'once(work): options must be an object, not [Array]'],
  [() => loose.once(work, null), 'once(work): options must be an object, not null'],
  [
    () => loose.deprecate(work, 'Gone.', { toString: 1 }),
    'deprecate(work): unknown option "toString"; it takes message, logger',
  ],
  [
    () => loose.Freeze({ deep: true })(class A {}),
    '@Freeze on A: unknown option "deep"; it takes none',
  ],
  [
    () => loose.Freeze({ a: 1 })(class {}),
    '@Freeze on (anonymous): unknown option "a"; it takes none',
  ],
  [
    () => loose.promiseCache(),
    'promiseCache(): the first argument must be a function, not undefined',
  ],
  [() => loose.freeze(() => {}), 'freeze: its argument must be a class, not [Function]'],
  [() => loose.freeze({ prototype: {} }), 'freeze: its argument must be a class, not [Object]'],
  [() => loose.timeout(work), 'timeout(work): ms must be milliseconds, 0 or more, not undefined'],
  [
    () => b.applyTo(Object.assign(Object.create(null), { work }), 'work', loose.Timeout),
    '@Timeout on (anonymous).work: it needs an argument; write @Timeout(ms)',
  ],
])('misuse %# is named in full', (action, message) => {
  expect(errorOf(action)).toBe(`TypeError: ${message}.`);
});

test('an option that is undefined is left out of the record', () => {
  const Subject = classWith(work, b.Once({ scope: undefined }));
  expect(Object.keys(b.readDecorators(Subject, 'm')[0].options)).toEqual([]);
});

test.each([
  ['', '""'],
  ['  ', '"  "'],
  ['ten', '"ten"'],
  [null, 'null'],
  [[5], '[Array]'],
])('a setting that gives %j is no number', async (value, shown) => {
  const subject = new (classWith(
    work,
    loose.Timeout(() => value),
  ))();
  await expect(async () => subject.m()).rejects.toThrow(`0 or more, not ${shown}.`);
});

describe.each(modes)('%s', (mode) => {
  const place = mode.startsWith('legacy') ? 'A.m' : 'm';
  const define = (source: string) => errorOf(() => runIn(mode, source, { Observe }));

  test.each([
    ['@Freeze m() {}', 'Freeze', 'it cannot decorate a method; put it on a class'],
    ['@Bind m = 1', 'Bind', 'it cannot decorate a field; put it on a method or class'],
    ['@Retry get m() {}', 'Retry', 'it cannot decorate a getter; put it on a method or field'],
    ['@Retry set m(_) {}', 'Retry', 'it cannot decorate a setter; put it on a method or field'],
    ['@Timeout m() {}', 'Timeout', 'it needs an argument; write @Timeout(ms)'],
    ['@Observe m = 1', 'Observe', 'it needs an argument; write @Observe(callback)'],
    ['@Observe m() {}', 'Observe', 'it needs an argument; write @Observe(callback)'],
    ['@Observe get m() {}', 'Observe', 'it needs an argument; write @Observe(callback)'],
    ['@Observe set m(_) {}', 'Observe', 'it needs an argument; write @Observe(callback)'],
    ['@Mixin m() {}', 'Mixin', 'it needs parentheses; write @Mixin(...)'],
  ])('%s is refused', (member, name, problem) => {
    expect(define(`class A { ${member} }`)).toBe(`TypeError: @${name} on ${place}: ${problem}.`);
  });

  test.each([
    ['Retry', 'it cannot decorate a class; put it on a method or field'],
    ['Observe', 'it needs an argument; write @Observe(callback)'],
  ])('@%s on a class is refused', (name, problem) => {
    expect(define(`@${name} class A {}`)).toBe(`TypeError: @${name} on A: ${problem}.`);
  });
});

test.each([
  ['m(@Retry a) {}', '@Retry on A.m'],
  ['constructor(@Retry a) {}', '@Retry on A'],
])('%s is refused', (member, label) => {
  expect(() => runIn('legacy, assigned fields', `class A { ${member} }`)).toThrow(
    `${label}: it cannot decorate a parameter; put it on a method or field.`,
  );
});

test('a compiler that passes no metadata is told to update', () => {
  expect(() => loose.Once(work, { kind: 'method', name: 'm', addInitializer() {} })).toThrow(
    '@Once on m: the compiler passes no context.metadata; update it, or set ' +
      '"experimentalDecorators" (docs/setup.md).',
  );
});

test.each([
  [[{}, undefined, {}], 'not undefined'],
  [[{}, 'name'], 'not "name"'],
  [[null, 'name', {}], 'not null'],
])("the sources %j of @Mixin are not taken for a compiler's arguments", (sources, problem) => {
  const decorate = loose.Mixin(...sources);
  expect(() => decorate(class A {})).toThrow(`a source must be a class or an object, ${problem}`);
});

test("a decorator that takes classes is known to be bare on a constructor's parameter", () => {
  expect(() => runIn('legacy, assigned fields', 'class A { constructor(@Mixin a) {} }')).toThrow(
    '@Mixin on A: it needs parentheses; write @Mixin(...).',
  );
});
