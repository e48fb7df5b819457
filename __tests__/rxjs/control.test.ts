import { configure, control } from 'bedeck';
import { observableCache } from 'bedeck/rxjs';
import { defer, firstValueFrom, of, throwError } from 'rxjs';
import { eventsDuring, flush } from '../support';

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

test.each([
  [false, ['down']],
  [true, []],
])('a refresh that fails, with a subscriber: %s, is reported as %j', async (subscribes, errors) => {
  const fn = observableCache(() => throwError(() => 'down'));
  const events = await eventsDuring(async () => {
    const refreshed = control(fn).refresh();
    if (subscribes) refreshed.subscribe({ error() {} });
    await flush();
  });
  expect(events.flatMap(({ error }) => error ?? [])).toEqual(errors);
});

test('a value that is set lives as long as a ttl function says', async () => {
  const fn = observableCache(() => of('run'), { ttl: () => 60_000 });
  await control(fn).set([], 'set' as never);
  jest.advanceTimersByTime(59_999);
  expect(await firstValueFrom(fn())).toBe('set');
});

test('what is first subscribed to during a bypass is not kept', async () => {
  let row = 'uncommitted';
  const fn = observableCache(() => defer(() => of(row)));
  const before = fn();
  const undo = configure({ bypass: () => true });
  expect(await firstValueFrom(before).finally(undo)).toBe('uncommitted');
  row = 'committed';
  expect(await firstValueFrom(fn())).toBe('committed');
});
