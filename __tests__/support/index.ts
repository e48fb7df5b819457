import { type DecoratorEvent, onEvent } from 'bedeck';

const { host } = globalThis as any;

/** Lets every promise reaction run, under fake timers too. */
export const flush = () => new Promise<void>((resolve) => host.setImmediate(resolve));

export function deferred<T = any>() {
  let resolve: (value?: T) => void, reject: (error: unknown) => void;
  const promise = new Promise<T>((...settle) => ([resolve, reject] = settle));
  return { promise, resolve, reject };
}

/** An async function whose runs end when the test says so. */
export function manual() {
  const runs: (ReturnType<typeof deferred> & { args: any[]; self: any })[] = [];
  function work(this: any, ...args: any[]): Promise<any> {
    runs.push({ ...deferred(), args, self: this });
    return runs.at(-1).promise;
  }
  return { runs, work };
}

/** A class whose method `m` is `body` under these decorators, the first being outermost. */
export function classWith(body: (...args: any[]) => any, ...decorators: any[]): new () => any {
  class Subject {
    m(...args: any[]) {
      return body.apply(this, args);
    }
  }
  decorateMember(Subject.prototype, 'm', ...decorators);
  return Subject;
}

export const instanceWith: (...args: Parameters<typeof classWith>) => any = (...args) =>
  new (classWith(...args))();

/** Applies decorators as compiled TypeScript does. */
export function decorateMember(target: object, member: string | symbol, ...decorators: any[]) {
  const descriptor = Object.getOwnPropertyDescriptor(target, member);
  Object.defineProperty(target, member, Reflect.decorate(decorators, target, member, descriptor));
}

/** Applies decorators to a field as Babel's legacy mode does. */
export function babelField(
  target: object,
  member: string,
  initializer: (() => unknown) | null,
  ...decorators: any[]
) {
  const start = { configurable: true, enumerable: true, writable: true, initializer };
  const last = decorators.reduceRight((d, decorator) => decorator(target, member, d) || d, start);
  Object.defineProperty(target, member, last);
}

/** The rejections that the runtime reports as unhandled while `scenario` runs. */
export async function unhandledDuring(scenario: () => unknown): Promise<any[]> {
  const names = ['unhandledRejection', 'rejectionHandled'];
  const saved = names.map((name) => host.process.listeners(name));
  const reasons: unknown[] = [];
  names.forEach((name) => host.process.removeAllListeners(name));
  host.process.on('unhandledRejection', (reason) => reasons.push(reason));
  try {
    await scenario();
    await flush();
  } finally {
    host.process.removeAllListeners('unhandledRejection');
    names.forEach((name, i) => saved[i].forEach((listener) => host.process.on(name, listener)));
  }
  return reasons;
}

/** The events emitted while `scenario` runs. */
export async function eventsDuring(scenario: () => unknown): Promise<DecoratorEvent[]> {
  const events: DecoratorEvent[] = [];
  const stop = onEvent((event) => events.push(event));
  try {
    await scenario();
    await flush();
  } finally {
    stop();
  }
  return events;
}

/** Whether the garbage collector takes what the reference points to. */
export async function isCollected(reference: WeakRef<object>): Promise<boolean> {
  for (let round = 0; round < 3; round++) {
    await flush();
    host.gc();
    if (!reference.deref()) return true;
  }
  return false;
}

/** A promise's state, readable at any time. */
export function watch(promise: PromiseLike<any>) {
  const seen: { state: string; value?: any } = { state: 'pending' };
  promise.then(
    (value) => Object.assign(seen, { state: 'fulfilled', value }),
    (value) => Object.assign(seen, { state: 'rejected', value }),
  );
  return seen;
}

/** Runs the fake timers until a call's result is there, and gives it. */
export async function finished(result: any) {
  const seen = watch(Promise.resolve(result));
  await flush();
  for (let round = 0; seen.state === 'pending' && round < 50; round++) {
    await jest.advanceTimersByTimeAsync(20);
  }
  if (seen.state === 'fulfilled') return seen.value;
  throw seen.state === 'rejected' ? seen.value : new Error('The call never settled.');
}
