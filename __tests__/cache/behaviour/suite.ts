import { configure, control, invalidateTags, promiseCache } from 'bedeck';
import { eventsDuring, manual, watch } from '../../support';
import { type Backend, T } from './backend';
import { modelTests } from './model';

/** What `@PromiseCache` does, wherever it keeps its results. */
export function cacheBehaviour(backend: Backend) {
  const { idle, pass } = backend;
  const down = new Error('down');

  function setUp(options = {}) {
    const { runs, work } = manual();
    const onError = jest.fn();
    const fn = promiseCache(work, { ttl: 2 * T, onError, ...backend.options(), ...options });
    const end = async (outcome: unknown, run = runs.at(-1)) => {
      run[outcome instanceof Error ? 'reject' : 'resolve'](outcome);
      await idle();
    };
    /** Calls, and if that starts a run, ends it with `outcome`. Gives what the caller got. */
    const call = async (outcome: unknown, ...args: unknown[]) => {
      const before = runs.length;
      const seen = watch(fn(...(args.length ? args : ['k'])));
      await idle();
      if (runs.length > before) await end(outcome);
      return seen.value;
    };
    const start = async (begin: () => any = () => fn('k')) => {
      const seen = watch(begin());
      await idle();
      return seen;
    };
    return { runs, fn, handle: control(fn), onError, call, start, end };
  }

  const typesDuring = async (scenario: () => unknown) =>
    (await eventsDuring(scenario)).map(({ type }) => type);

  test('misses, joins and hits, and counts them', async () => {
    const { fn, handle, end } = setUp();
    const types = await typesDuring(async () => {
      const first = fn('k');
      await idle();
      expect(fn('k')).toBe(first);
      await end('one');
      expect(await fn('k')).toBe('one');
    });
    expect(types).toEqual(['miss', 'join', 'hit']);
    expect(handle.stats()).toMatchObject({ hits: 2, misses: 1, joins: 1, pending: 0 });
  });

  test.each([undefined, null, 0, '', false])('keeps %p', async (value) => {
    const { call } = setUp();
    expect([await call(value), await call('again')]).toEqual([value, value]);
  });

  test.each([[0], [5 * T]])(
    'a failed refresh is one error that settle() sees (staleIfError: %d)',
    async (staleIfError) => {
      const { call, start, end, handle, onError } = setUp({ stale: 2 * T, staleIfError });
      await call('old');
      await pass(3 * T);
      const types = await typesDuring(async () => {
        expect((await start()).value).toBe('old');
        expect(handle.stats().pending).toBe(1);
        const settled = handle.settle('k');
        await end(down);
        expect(await settled).toEqual({ status: 'rejected', reason: down });
      });
      expect([types, onError.mock.calls]).toEqual([['stale', 'hit', 'error'], [[down]]]);
    },
  );

  test('one refresh serves all stale calls, and settle() gives its result', async () => {
    const { runs, call, start, end, handle } = setUp({ stale: 2 * T });
    await call('old');
    await pass(3 * T);
    const types = await typesDuring(async () => {
      expect([(await start()).value, (await start()).value]).toEqual(['old', 'old']);
    });
    const settled = handle.settle('k');
    await end('new');
    expect([types, runs.length]).toEqual([['stale', 'hit', 'stale', 'hit'], 2]);
    expect([await settled, await call('newer')]).toEqual([
      { status: 'fulfilled', value: 'new' },
      'new',
    ]);
  });

  test('a masked error is reported, and the answer counts as stale', async () => {
    const { call, onError } = setUp({ staleIfError: 2 * T });
    await call('old');
    await pass(3 * T);
    const types = await typesDuring(async () => expect(await call(down)).toBe('old'));
    expect([types, onError.mock.calls]).toEqual([['miss', 'error', 'stale'], [[down]]]);
  });

  test('a result that was invalidated during the run masks no error', async () => {
    const { call, start, end, handle } = setUp({ staleIfError: 2 * T });
    await call('old');
    await pass(3 * T);
    const seen = await start();
    await handle.invalidate('k');
    await end(down);
    expect(seen).toEqual({ state: 'rejected', value: down });
  });

  test('a cancelled run is not masked', async () => {
    const { call, start, handle } = setUp({ staleIfError: 2 * T });
    await call('old');
    await pass(3 * T);
    const seen = await start();
    handle.cancel();
    await idle();
    expect(seen.value.name).toBe('AbortError');
  });

  test('a refresh that keepIf declines takes the old result away', async () => {
    const { call } = setUp({ stale: 2 * T, keepIf: (value) => value !== 'bad' });
    await call('old');
    await pass(3 * T);
    expect([await call('bad'), await call('new')]).toEqual(['old', 'new']);
  });

  describe.each<[string, (handle: any) => unknown]>([
    ['invalidate', (handle) => handle.invalidate('k')],
    ['clear', (handle) => handle.clear()],
    ['a tag', () => invalidateTags('tag of k')],
  ])('after %s', (_, invalidate) => {
    const tags = (key) => [`tag of ${key}`];

    test('a run from before is neither joined nor kept', async () => {
      const { runs, call, start, end, handle } = setUp({ tags });
      const before = await start();
      await invalidate(handle);
      const after = await start();
      await end('new');
      await end('old', runs[0]);
      expect([before.value, after.value, await call('newer')]).toEqual(['old', 'new', 'new']);
    });

    test('a refresh from before is not kept', async () => {
      const { call, start, end, handle } = setUp({ tags, stale: 2 * T });
      await call('old');
      await pass(3 * T);
      await start();
      await invalidate(handle);
      await end('refreshed');
      expect(await call('new')).toBe('new');
    });
  });

  test('a result carries the tags of the run that gave it', async () => {
    const options = { stale: 2 * T, key: (id) => id, tags: (_id, group) => [`group ${group}`] };
    const { call } = setUp(options);
    await call('in a', 'k', 'a');
    await pass(3 * T);
    await call('in b', 'k', 'b');
    await call('unused', 'k', 'c');
    await invalidateTags('group a', 'group c');
    expect(await call('unused', 'k', 'b')).toBe('in b');
    await invalidateTags('group b');
    expect(await call('anew', 'k', 'b')).toBe('anew');
  });

  test('refresh() leaves the old result to other calls until it succeeds', async () => {
    const { call, start, end, handle } = setUp({ staleIfError: 2 * T });
    await call('old');
    const failed = await start(() => handle.refresh('k'));
    expect((await start()).value).toBe('old');
    await end(down);
    expect([failed, await call('unused')]).toEqual([{ state: 'rejected', value: down }, 'old']);
    const refreshed = await start(() => handle.refresh('k'));
    await end('new');
    expect([refreshed.value, await call('unused')]).toEqual(['new', 'new']);
  });

  test('a run from before refresh() does not overwrite its result', async () => {
    const { runs, call, start, end, handle } = setUp();
    await start();
    await start(() => handle.refresh('k'));
    await end('new');
    await end('old', runs[0]);
    expect(await call('unused')).toBe('new');
  });

  test('a run in flight does not overwrite set()', async () => {
    const { call, start, end, handle } = setUp();
    const before = await start();
    await handle.set(['k'], 'set');
    expect((await start()).value).toBe('set');
    await end('old');
    expect([before.value, await call('unused')]).toEqual(['old', 'set']);
  });

  describe('with partitions', () => {
    let tenant: unknown;
    let undo: () => void;
    beforeEach(() => (undo = configure({ partition: () => tenant })));
    afterEach(() => undo());

    function setUpTenants(options = {}) {
      const { call, handle } = setUp({ tags: ['all tenants'], ...options });
      const readAs = async (version: number, tenants: unknown[] = ['a', 'b', undefined]) => {
        const results = [];
        for (tenant of tenants) results.push(await call(`${tenant}${version}`));
        return results;
      };
      return { call, handle, readAs };
    }

    test('each has its own result, which no argument can reach', async () => {
      const { call, readAs } = setUpTenants();
      await readAs(1);
      expect(await readAs(2)).toEqual(['a1', 'b1', 'undefined1']);
      const imitations = [['a', 'k'], [['a', 'k']], ['bedeck:#11,"a","k"'], ['#11', 'a', 'k']];
      for (const args of imitations) expect(await call('own', ...args)).toBe('own');
    });

    test("invalidate() acts in the caller's, and outside any in all", async () => {
      const { handle, readAs } = setUpTenants();
      await readAs(1);
      tenant = 'a';
      await handle.invalidate('k');
      expect(await readAs(2)).toEqual(['a2', 'b1', 'undefined1']);
      await handle.invalidate('k');
      expect(await readAs(3)).toEqual(['a3', 'b3', 'undefined3']);
    });

    test('clear() and tags reach all', async () => {
      const { handle, readAs } = setUpTenants();
      await readAs(1, ['b', 'a']);
      await handle.clear();
      expect(await readAs(2, ['b', 'a'])).toEqual(['b2', 'a2']);
      await invalidateTags('all tenants');
      expect(await readAs(3, ['b', 'a'])).toEqual(['b3', 'a3']);
    });

    test('partition: false shares one result', async () => {
      expect(await setUpTenants({ partition: false }).readAs(1)).toEqual(['a1', 'a1', 'a1']);
    });
  });

  test('a bypassed call neither reads, joins nor writes', async () => {
    const { call, start, end, runs } = setUp({ key: (id) => id, bypass: (_id, own) => own });
    const shared = await start();
    expect(await call('own', 'k', true)).toBe('own');
    await end('shared', runs[0]);
    expect([shared.value, await call('own', 'k', true), await call('unused')]).toEqual([
      'shared',
      'own',
      'shared',
    ]);
  });

  test('clone gives each caller a copy', async () => {
    const { call } = setUp({ clone: true });
    (await call({ roles: ['user'] })).roles.push('admin');
    (await call('unused')).roles.push('admin');
    expect(await call('unused')).toEqual({ roles: ['user'] });
  });

  modelTests(backend);
}
