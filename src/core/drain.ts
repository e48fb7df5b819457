import { setTimer } from './call/clock.js';
import { drainListeners } from './call/scheduled-calls.js';
import { whenClosed } from './call/settled.js';
import { check } from './decorate/options.js';
import { statesOf } from './dispose.js';
import { isObject } from './values.js';

/** A method that schedules itself again never ends. So often, the event loop gets a turn. */
const YIELD_EVERY = 1000;
/** How many promise reactions a caller is given to follow one call with the next. */
const REACTIONS = 20;

function afterReactions(left = REACTIONS): Promise<void> {
  return left ? Promise.resolve(left - 1).then(afterReactions) : Promise.resolve();
}

/**
 * Finishes an instance's work, for a shutdown: starts what waits for a timer, ends repetitions, and
 * resolves when no call is pending. It never rejects, and takes what `dispose` takes.
 */
export function drain(instance: object): Promise<void> {
  check({ label: 'drain' }, 'its argument', instance, ['an instance', isObject]);
  let rounds = 0;
  let due = false;
  const startScheduled = (): void => {
    due = false;
    for (const reached of statesOf(instance)) reached.state.drain?.(reached.instance);
  };
  const onScheduled = (): void => {
    if (due) return;
    due = true;
    if (++rounds % YIELD_EVERY) void Promise.resolve().then(startScheduled);
    else setTimer(startScheduled, 0);
  };

  return new Promise((resolve) => {
    const waitForCalls = (): void => {
      const calls = statesOf(instance).flatMap((each) => each.state.pending?.(each.instance) ?? []);
      if (calls.length) {
        void whenClosed(calls)
          .then(() => afterReactions())
          .then(waitForCalls);
      } else {
        drainListeners.delete(onScheduled);
        resolve();
      }
    };
    drainListeners.add(onScheduled);
    startScheduled();
    void afterReactions().then(waitForCalls);
  });
}
