import { reasonOf } from '../../core/call/cancellations.js';
import { setTimer } from '../../core/call/clock.js';
import { dropError } from '../../core/call/drops.js';
import { createLayer } from '../../core/decorate/layer.js';
import { check, checkOptions, DURATION, type Rules } from '../../core/decorate/options.js';
import { TimeoutError } from '../../core/errors/timeout.js';
import { hasMethod, noop } from '../../core/values.js';
import type { Binding, Scope } from '../model/scope.js';
import { nameOf, TOKEN, type Token } from '../model/token.js';
import { type Build, type Built, currentBuild, whenReady, within } from './build.js';
import { prepareFields } from './prepare-fields.js';
import { missing, request } from './resolve.js';

/** How long `injectAsync` and `injectAllAsync` wait. */
export interface InjectAsyncOptions {
  /** Rejects with a `TimeoutError` after so long. Default: no limit. */
  timeout?: number;
  /** Rejects with the signal's reason when it fires. */
  signal?: AbortSignal;
}

const RULES: Rules<InjectAsyncOptions> = {
  timeout: DURATION,
  signal: ['an AbortSignal', (value) => hasMethod(value, 'addEventListener')],
};

function buildAll(
  scope: Scope,
  token: Token,
  bindings: Binding[],
  asker: () => Build | undefined,
): Promise<Built[]> {
  // The caller may be a constructor or factory that has yet to return.
  return Promise.resolve().then(() =>
    within(asker(), () =>
      whenReady(prepareFields(bindings), () =>
        Promise.all(bindings.map((binding) => request({ token, scope, binding }, 'injectAsync'))),
      ),
    ),
  );
}

/** Waits until a token is provided, and then for all that it needs, unless told to give up. */
export function injectAsync(
  method: 'injectAsync' | 'injectAllAsync',
  scope: Scope,
  token: Token,
  options: unknown,
  carried: Build | undefined,
): Promise<unknown> {
  const all = method === 'injectAllAsync';
  const promise = new Promise((resolve, reject) => {
    check({ label: method }, 'the token', token, TOKEN);
    if (scope.disposed) missing(scope.edgeTo({ token }));
    const { timeout = Infinity, signal } = checkOptions({ label: method }, options, RULES);
    if (signal?.aborted) throw reasonOf(signal);
    const label = `${method}(${nameOf(token)})`;
    const caller = currentBuild(carried);
    // A constructor has returned by then, and only a factory that called it can be waiting.
    const asker = (): Build | undefined => (caller?.active ? caller : currentBuild(carried));
    let started = false;

    const start = (): void => {
      if (started || !(all || scope.has(token))) return;
      started = true;
      const bindings = all ? scope.findAll(token) : [scope.find(token)!];
      buildAll(scope, token, bindings, asker).then((built) => {
        cleanUp();
        resolve(all ? built.map(({ value }) => value) : built[0].value);
      }, fail);
    };
    const fail = (error: unknown): void => {
      cleanUp();
      reject(error);
    };
    const onAbort = (): void => fail(reasonOf(signal!));
    const onDispose = (): void => {
      promise.catch(noop);
      fail(dropError([{ ...createLayer('DIContainer'), label }], 'disposed of'));
    };
    const onTimeout = (): void => {
      const awaited = started ? 'it was not built' : 'nothing provided it';
      fail(new TimeoutError(`${label}: ${awaited} within ${timeout} ms.`));
    };
    const cleanUp = (): void => {
      stopTimer();
      stopListening();
      signal?.removeEventListener('abort', onAbort);
      for (const { requests } of scope.lineage) requests.delete(onDispose);
    };

    const stopTimer = setTimer(onTimeout, timeout);
    const stopListening = scope.onProvided(token, start);
    signal?.addEventListener('abort', onAbort);
    for (const { requests } of scope.lineage) requests.add(onDispose);
    start();
  });
  return promise;
}
