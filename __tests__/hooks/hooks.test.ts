import {
  After,
  AfterAsync,
  Around,
  AroundAsync,
  Before,
  BeforeAsync,
  control,
  Decorate,
  MapErrors,
  mapErrors,
  MapErrorsAsync,
  Promised,
  promised,
} from 'bedeck';
import lodash from 'lodash';
import { classWith, eventsDuring, flush, instanceWith, unhandledDuring } from '../support';

const fail = (error: unknown) => () => {
  throw error;
};

test('hooks run from the top down, with the instance and the arguments', () => {
  const log = [];
  const note = (name) =>
    function (...args) {
      log.push([name, this === subject, ...args]);
      return 'ignored';
    };
  const subject = instanceWith(
    (n) => (log.push(['method', n]), n * 2),
    Before(note('before')),
    After(note('after')),
    Around((proceed: any, n: any) => proceed(n + 1) + 100),
  );
  expect(subject.m(1)).toBe(104);
  expect(log).toEqual([
    ['before', true, 1],
    ['method', 2],
    ['after', true, 104, 1],
  ]);
});

test('@After is skipped on a throw, and gets a promise as it is', () => {
  const hook = jest.fn();
  expect(() => instanceWith(fail(new Error('no')), After(hook)).m()).toThrow('no');
  const promise = instanceWith(async () => 1, After(hook)).m();
  expect(hook.mock.calls).toHaveLength(1);
  expect(hook.mock.calls[0][0]).toBe(promise);
});

test('async hooks await hook and method', async () => {
  const log = [];
  const slowly = (name) => async (value) => (await flush(), log.push([name, value]), value);
  const subject = instanceWith(
    slowly('method'),
    BeforeAsync(slowly('before')),
    AfterAsync(slowly('after')),
    AroundAsync(async (proceed: any, n: any) => (await proceed(n + 1)) * 10),
  );
  expect(await subject.m(1)).toBe(20);
  expect(log.flat()).toEqual(['before', 1, 'method', 2, 'after', 20]);
});

test('a guard is never skipped', async () => {
  const body = jest.fn();
  const deny = async () => fail(new Error('denied'))();
  await expect(instanceWith(body, BeforeAsync(deny)).m()).rejects.toThrow('denied');
  const events = await eventsDuring(async () => {
    const call = () => expect(() => instanceWith(body, Before(deny)).m()).toThrow('@BeforeAsync');
    expect(await unhandledDuring(call)).toEqual([]);
  });
  expect(String(events[0].error)).toMatch('denied');
  expect(body).not.toHaveBeenCalled();
});

describe('error mapping', () => {
  const original = new Error('original');
  const pass = () => undefined;

  test.each([
    ['a throw', MapErrors, fail(original)],
    ['a rejection', MapErrors, () => Promise.reject(original)],
    ['an awaited throw', MapErrorsAsync, fail(original)],
  ])('of %s takes the first error, or rethrows', async (_, Map: any, body) => {
    const mapped = new Error('mapped');
    const call = async (...mappers) => instanceWith(body, Map(...mappers)).m();
    await expect(call(pass, () => mapped, fail('unreached'))).rejects.toBe(mapped);
    expect(mapped.cause).toBe(original);
    await expect(call(pass)).rejects.toBe(original);
    await expect(call((same) => same)).rejects.not.toHaveProperty('cause');
    await expect(call(() => new Error('', { cause: 1 }))).rejects.toHaveProperty('cause', 1);
  });

  test('awaits mappers only in the async form', async () => {
    const mapper = async () => new Error('mapped');
    await expect(instanceWith(fail(original), MapErrorsAsync(mapper)).m()).rejects.toThrow(
      'mapped',
    );
    expect(mapErrors(fail(original), mapper as any)).toThrow('use @MapErrorsAsync');
  });
});

test('@Decorate wraps once per instance, and offers cancel and flush', () => {
  const body = jest.fn();
  const wrap = jest.fn((method) => lodash.debounce(method, 1000));
  const Subject = classWith(body, Decorate(wrap));
  const [a, b] = [new Subject(), new Subject()];
  [a.m(1), a.m(2), b.m(3)].forEach((result) => expect(result).toBeUndefined());
  control(a, 'm').flush();
  control(b, 'm').cancel();
  control(b, 'm').flush();
  expect([wrap.mock.calls.length, body.mock.calls]).toEqual([2, [[2]]]);
  expect(body.mock.contexts[0]).toBe(a);
});

test('@Promised hands over resolve and reject', async () => {
  const subject = instanceWith((n, resolve, reject) => (n ? resolve(n) : reject('zero')), Promised);
  expect(await subject.m(1)).toBe(1);
  await expect(subject.m(0)).rejects.toBe('zero');
  await expect((promised(fail('thrown')) as any)()).rejects.toBe('thrown');
  await expect((promised(() => Promise.reject('async')) as any)()).rejects.toBe('async');
});

test('@Around hands on two arguments', () => {
  const swap = Around((proceed: any, first, second) => proceed(second, first));
  expect(instanceWith((...args) => args, swap).m(1, 2)).toEqual([2, 1]);
});

test('@Before refuses a hook that returns a thenable', () => {
  const body = jest.fn();
  const subject = instanceWith(
    body,
    Before(() => ({ then() {} })),
  );
  expect(() => subject.m()).toThrow('use @BeforeAsync');
  expect(body).not.toHaveBeenCalled();
});
