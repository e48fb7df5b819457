import { AsyncLocalStorage } from 'node:async_hooks';
import { configure, control } from 'bedeck';
import { observableCache } from 'bedeck/rxjs';
import {
  defer,
  firstValueFrom,
  map,
  materialize,
  type Observable,
  of,
  Subject,
  throwError,
} from 'rxjs';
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

test('a run that fails during a refresh is not replayed to later callers', () => {
  const sources = [new Subject<string>(), new Subject<string>()];
  let runs = 0;
  const fn = observableCache(() => sources[runs++]);
  fn().subscribe({ error() {} });
  control(fn).refresh();
  sources[0].error('down');
  const seen = [];
  fn().subscribe({ next: (value) => seen.push(value), error: (error) => seen.push(error) });
  sources[1].next('refreshed');
  expect(seen).toEqual(['refreshed']);
});

describe('among tenants', () => {
  const tenant = new AsyncLocalStorage<string>();
  let undo: () => void;
  beforeEach(() => void (undo = configure({ partition: () => tenant.getStore() })));
  afterEach(() => undo());
  const readBy = (source: Observable<unknown>, ...names: string[]) =>
    Promise.all(names.map((name) => tenant.run(name, () => firstValueFrom(source))));

  test.each(['next', 'error', 'complete'])(
    'each subscriber hears %s in its own context',
    async (signal) => {
      const source = new Subject<void>();
      const token = observableCache(() => source, { partition: false });
      const tenants = token().pipe(
        materialize(),
        map(() => tenant.getStore()),
      );
      const read = readBy(tenants, 'a', 'b');
      source[signal]();
      expect(await read).toEqual(['a', 'b']);
    },
  );

  test('an Observable that was made outside any gives each its own rows', async () => {
    const rows = observableCache(() => defer(() => of(tenant.getStore())));
    expect(await readBy(rows(), 'a', 'b')).toEqual(['a', 'b']);
    expect(await firstValueFrom(rows())).toBeUndefined();
  });
});
