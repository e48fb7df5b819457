import { AbortError, Before, BeforeAsync, control, Memoize, onEvent, SingleFlight } from 'bedeck';
import { memoize, PromiseCache, singleFlight, StoreError } from 'bedeck';
import { eventsDuring, instanceWith, manual, unhandledDuring } from '../support';

test('peek and settle see a run without starting one', async () => {
  const { runs, work } = manual();
  const subject = instanceWith(
    work,
    Before(() => {}),
    PromiseCache,
  );
  const handle = control(subject, 'm');
  expect([handle.peek(1), await handle.settle(1), runs.length]).toEqual([undefined, undefined, 0]);
  const calls = [subject.m(1), subject.m(2)];
  expect(handle.peek(1)).toBe(calls[0]);
  const outcomes = [handle.settle(1), handle.settle(2)];
  runs[0].resolve('one');
  runs[1].reject('two');
  expect(await Promise.all(outcomes)).toEqual([
    { status: 'fulfilled', value: 'one' },
    { status: 'rejected', reason: 'two' },
  ]);
  expect([await handle.peek(1), await handle.settle(1)]).toEqual(['one', undefined]);
});

test('one handle covers a stack, and what super reaches', () => {
  let runs = 0;
  class Parent {
    @Memoize m() {
      return ++runs;
    }
    @Memoize static s(_id?) {
      return ++runs;
    }
  }
  class Child extends Parent {
    @Memoize @Memoize m() {
      return super.m();
    }
  }
  const child = new Child();
  child.m();
  control(child, 'm').invalidate();
  expect([child.m(), Parent.s(1), control(Parent.s).peek(1)]).toEqual([2, 3, 3]);
});

test('what cannot be done is refused, with the reason', () => {
  const subject = instanceWith(
    () => 1,
    Before(() => {}),
  );
  expect(() => control(subject, 'm').clear()).toThrow('its stack (@Before) supports clear()');
  expect(() => control(subject.m).clear()).toThrow('supports clear()');
  expect(() => control(subject, 'other')).toThrow('no bedeck decorator is on it');
  expect(() => control(undefined)).toThrow('pass an instance or a function');
  expect(() => control(memoize(() => 1)).flush()).toThrow('supports flush()');
  expect(() => control(instanceWith(() => 1, Memoize).m).peek()).toThrow('needs an instance');
});

test("a drop thrown on by another method's body is that method's failure", async () => {
  const inner = singleFlight(manual().work);
  const outer = instanceWith(async () => inner(), SingleFlight);
  const stray = await unhandledDuring(() => {
    outer.m();
    control(inner).cancel();
  });
  expect(stray).toEqual([expect.any(AbortError)]);
});

test('a cancelled call does not go on from a hook to the method', async () => {
  const body = jest.fn();
  const subject = instanceWith(
    body,
    BeforeAsync(() => {}),
  );
  const call = subject.m();
  control(subject, 'm').cancel();
  await expect(call).rejects.toThrow('@BeforeAsync on Subject.m: the call was cancelled.');
  expect(body).not.toHaveBeenCalled();
});

test('errors are told apart by instanceof, subclasses included', () => {
  class Mine extends AbortError {}
  expect([new Mine() instanceof AbortError, new Mine() instanceof Mine]).toEqual([true, true]);
  expect([new AbortError() instanceof Mine, new Mine() instanceof StoreError]).toEqual([
    false,
    false,
  ]);
  expect([(null as any) instanceof AbortError, new StoreError().name]).toEqual([
    false,
    'StoreError',
  ]);
});

test('events say what happened and where, and nothing more', async () => {
  const subject = instanceWith(async (secret) => secret, PromiseCache({ max: 1 }));
  const stop = onEvent(() => JSON.parse('{'));
  const events = await eventsDuring(async () => {
    await Promise.all([subject.m('a'), subject.m('a')]);
    await subject.m('a');
    await subject.m('b');
  });
  stop();
  const where = { decorator: 'PromiseCache', className: 'Subject', member: 'm' };
  expect(events).toEqual(
    ['miss', 'join', 'hit', 'miss', 'evict'].map((type) => ({ type, ...where })),
  );

  const listener = jest.fn();
  onEvent(listener)();
  await subject.m('b');
  expect(listener).not.toHaveBeenCalled();
});

test('a listener may call decorated functions', () => {
  const label = memoize((type: string) => type);
  const listener = jest.fn(({ type }) => label(type));
  const stop = onEvent(listener);
  label('outside');
  stop();
  expect(listener).toHaveBeenCalledTimes(1);
});
