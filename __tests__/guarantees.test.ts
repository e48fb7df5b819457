import { AsyncLocalStorage } from 'node:async_hooks';
import { runInNewContext } from 'node:vm';
import * as bedeck from 'bedeck';
import { of } from 'rxjs';
import { catalogue } from './support/catalogue';
import {
  classWith,
  decorateMember,
  finished,
  flush,
  instanceWith,
  isCollected,
  unhandledDuring,
} from './support';

const { readDecorators } = bedeck;
const namesOn = (target, member) => readDecorators(target, member).map(({ name }) => name);
// Calls pass a list of one item and get one back, so that @Batch fits the same table.
const echo = async (...args) => args[0];

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

describe.each(catalogue)('@$name', (specimen) => {
  const { name, decorator, form, sync, awaits, shares, needsArgument, noOptions } = specimen;

  describe('is transparent', () => {
    const original = () => {
      async function find(this: any, a, _b) {
        return [[this, a]];
      }
      Reflect.defineMetadata('guards', ['admin'], find);
      return Object.assign(find, { extra: 1, [Symbol.for('extra')]: 2 });
    };
    const expectMirror = (wrapper) => {
      expect([wrapper.name, wrapper.length]).toEqual(['find', 2]);
      expect([wrapper.extra, wrapper[Symbol.for('extra')]]).toEqual([1, 2]);
      expect(Reflect.getOwnMetadata('guards', wrapper)).toEqual(['admin']);
    };

    test('as a decorator', async () => {
      const flags = { writable: false, enumerable: true, configurable: true };
      const object: any = Object.defineProperty({}, 'find', { ...flags, value: original() });
      decorateMember(object, 'find', decorator());
      expect(Object.getOwnPropertyDescriptor(object, 'find')).toMatchObject(flags);
      expectMirror(object.find);
      const [[self, argument]] = await finished(object.find([1]));
      expect(self).toBe(object);
      expect(argument).toEqual([1]);
    });

    if (form) {
      test('as a function', async () => {
        const object = { find: form(original()) };
        expectMirror(object.find);
        expect((await finished(object.find([1])))[0][0]).toBe(object);
      });
    }

    test('under a composer that ignores what it returns', () => {
      const descriptor = { value: original() };
      const before = descriptor.value;
      decorator()({}, 'find', descriptor);
      expect(descriptor.value).not.toBe(before);
    });

    test(sync ? 'and keeps a method synchronous' : 'and always gives a promise', async () => {
      const result = instanceWith(() => [7], decorator()).m([1]);
      expect(sync ? result : await finished(result.then((value) => value))).toEqual([7]);
    });
  });

  describe('stacks', () => {
    test.each(catalogue)('above @$name', async (lower) => {
      const member = Symbol('m');
      class Subject {
        async [member](value) {
          return value;
        }
        static async [member](value) {
          return value;
        }
      }
      for (const [target, caller] of [
        [Subject.prototype, new Subject()],
        [Subject, Subject],
      ]) {
        decorateMember(target, member, decorator(), lower.decorator());
        expect(await finished(caller[member]([5]))).toEqual([5]);
        expect(namesOn(caller, member)).toEqual([name, lower.name]);
      }
    });

    test('through inheritance and super, leaving the parent alone', async () => {
      const Parent = classWith(async ([n]) => [n + 1], decorator());
      class Child extends Parent {
        async m(n) {
          return [(await super.m(n))[0] * 10];
        }
      }
      decorateMember(Child.prototype, 'm', decorator(), decorator());
      expect(await finished(new Child().m([1]))).toEqual([20]);
      expect(namesOn(new Child(), 'm')).toEqual([name, name]);
      expect(namesOn(new Parent(), 'm')).toEqual([name]);
    });
  });

  describe('keeps its state', () => {
    test('out of sight, on a frozen instance too', async () => {
      const subject = Object.freeze(instanceWith(echo, decorator()));
      expect(await finished(subject.m([1]))).toEqual([1]);
      const open = instanceWith(echo, decorator());
      await finished(open.m([1]));
      expect(Reflect.ownKeys(open)).toEqual([]);
    });

    test('per instance', async () => {
      const Subject = classWith(async function () {
        return [this];
      }, decorator());
      const [a, b] = [new Subject(), new Subject()];
      const results = await finished(Promise.all([a.m([1]), b.m([1])]));
      expect(results[0][0]).toBe(a);
      expect(results[1][0]).toBe(b);
    });

    test('per class that a static member is called on', async () => {
      class Parent {
        static async m() {
          return [this.name];
        }
      }
      decorateMember(Parent, 'm', decorator());
      class Child extends Parent {}
      expect(await finished(Promise.all([Parent.m([1]), Child.m([1])]))).toEqual([
        ['Parent'],
        ['Child'],
      ]);
    });

    test('apart for a detached call', async () => {
      const { m } = instanceWith(echo, decorator());
      expect(await finished(m([1]))).toEqual([1]);
    });

    test('no longer than the instance lives', async () => {
      const Subject = classWith(async function () {
        return [this];
      }, decorator());
      const use = async () => {
        const subject = new Subject();
        await finished(subject.m([subject]));
        return new WeakRef(subject);
      };
      expect(await isCollected(await use())).toBe(true);
    });

    if (shares) {
      test("once for all instances with scope: 'class'", async () => {
        const body = jest.fn(echo);
        const Subject = classWith(body, decorator({ scope: 'class' }));
        await finished(Promise.all([new Subject().m([1]), new Subject().m([1])]));
        expect(body).toHaveBeenCalledTimes(1);
      });
    }
  });

  if (shares === 'arguments') {
    test('never shares between different arguments', async () => {
      const subject = instanceWith(async (...args) => args, decorator());
      const lists = [[], [undefined], [null], [1], ['1'], [1n], [[1]], [1, 2], ['1,2'], [{ 0: 1 }]];
      expect(await finished(Promise.all(lists.map((args) => subject.m(...args))))).toEqual(lists);
    });
  }

  describe('loses and invents no error', () => {
    const error = new Error('mine');
    const failing = () => instanceWith(() => Promise.reject(error), decorator());

    test('when the caller catches', async () => {
      const call = () => expect(finished(failing().m([1]))).rejects.toBe(error);
      expect(await unhandledDuring(call)).toEqual([]);
    });

    test('when nobody catches', async () => {
      const stray = await unhandledDuring(async () => {
        failing().m([1]);
        await jest.advanceTimersByTimeAsync(1000);
      });
      expect(stray).toEqual([error]);
    });

    test('when the method throws', async () => {
      const subject = instanceWith(() => {
        throw error;
      }, decorator());
      if (sync) expect(() => subject.m([1])).toThrow(error);
      else await expect(finished(subject.m([1]))).rejects.toBe(error);
    });

    test('when a call beneath it is dropped', async () => {
      const subject = instanceWith(() => new Promise(() => {}), decorator(), bedeck.SingleFlight);
      let call;
      const stray = await unhandledDuring(async () => {
        call = subject.m([1]);
        await jest.advanceTimersByTimeAsync(20);
        bedeck.control(subject, 'm').cancel();
      });
      expect(stray).toEqual([]);
      await expect(call).rejects.toBeInstanceOf(bedeck.AbortError);
    });
  });

  test("runs the method in its caller's async context", async () => {
    const context = new AsyncLocalStorage();
    const seen = [];
    const subject = instanceWith(
      async (ids) => (seen.push([ids[0], context.getStore()]), ids),
      decorator(),
    );
    await finished(
      Promise.allSettled([1, 2, 3].map((id) => context.run(id, () => subject.m([id])))),
    );
    expect(seen.length).toBeGreaterThan(0);
    for (const [id, store] of seen) expect(store).toBe(id);
  });

  test('leaves no timer once the call has settled', async () => {
    await finished(instanceWith(echo, decorator()).m([1]));
    expect(jest.getTimerCount()).toBe(0);
  });

  test('gives the method a signal of its own', async () => {
    const subject = instanceWith(async () => [bedeck.currentSignal()], decorator());
    const [signal] = await finished(subject.m([1]));
    expect([signal instanceof AbortSignal, signal.aborted]).toEqual([true, false]);
  });

  test.each(['timeout', 'dispose'])('passes a %s from above on to the signal', async (cause) => {
    let signal: AbortSignal;
    const hang = () => ((signal = bedeck.currentSignal()), new Promise(() => {}));
    const subject = instanceWith(hang, bedeck.Timeout(50), decorator());
    const call = subject.m([1]).catch((error) => error);
    await jest.advanceTimersByTimeAsync(49);
    expect(signal.aborted).toBe(false);
    if (cause === 'dispose') bedeck.dispose(subject);
    const error = await finished(call);
    expect(error.name).toBe(cause === 'dispose' ? 'AbortError' : 'TimeoutError');
    expect(signal.reason).toBe(error);
    expect([jest.getTimerCount(), bedeck.control(subject, 'm').stats().pending]).toEqual([0, 0]);
  });

  describe('fails at definition, naming decorator, class and member', () => {
    if (!noOptions) {
      test('for an unknown option', () => {
        const define = () => classWith(echo, decorator({ tll: 1 }));
        expect(define).toThrow(TypeError);
        expect(define).toThrow(`@${name} on Subject.m: unknown option "tll"`);
      });
    }

    if (name !== 'Deprecate') {
      test('on a field', () => {
        class Subject {}
        expect(() => decorator()(Subject.prototype, 'x', undefined)).toThrow(
          `@${name} on Subject.x: it cannot decorate a field`,
        );
      });

      test('on a class', () => {
        expect(() => decorator()(class Subject {})).toThrow(`@${name} on Subject: it cannot`);
      });
    }

    test('under standard decorators', () => {
      const context = { kind: 'method', name: 'm', addInitializer() {} };
      expect(() => decorator()(echo, context)).toThrow(/on m: .*experimentalDecorators/);
    });

    if (needsArgument) {
      test('without its argument', () => {
        expect(() => classWith(echo, bedeck[name])).toThrow(`@${name} on Subject.m: it needs an`);
        expect(() => classWith(echo, bedeck[name]())).toThrow(`@${name} on Subject.m: `);
      });
    } else if (name in bedeck) {
      test('but works without parentheses', async () => {
        jest.spyOn(console, 'warn').mockImplementation();
        const subject = instanceWith(echo, bedeck[name]);
        expect(await finished(subject.m([1]))).toEqual([1]);
        expect(namesOn(subject, 'm')).toEqual([name]);
      });
    }
  });

  test(awaits ? 'refuses an Observable' : 'passes an Observable through', async () => {
    const observable = of(1);
    const call = async () => finished(instanceWith(() => observable, decorator()).m([1]));
    if (awaits) await expect(call()).rejects.toThrow(/firstValueFrom, or bedeck\/rxjs/);
    else expect(await call()).toBe(observable);
  });

  test('knows a promise from another realm', async () => {
    const results = [runInNewContext('() => Promise.reject(1)'), () => Promise.resolve([2])];
    const subject = instanceWith(() => results[0](), decorator());
    await expect(finished(subject.m([1]))).rejects.toBe(1);
    results.shift();
    await jest.advanceTimersByTimeAsync(1000);
    expect(await finished(subject.m([1]))).toEqual([2]);
  });

  if (sync && !awaits) {
    test('does not start a foreign thenable', async () => {
      const query = { then: jest.fn() };
      expect(instanceWith(() => query, decorator()).m([1])).toBe(query);
      await flush();
      expect(query.then).not.toHaveBeenCalled();
    });
  }
});
