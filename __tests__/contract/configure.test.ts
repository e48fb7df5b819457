import { Contract, validate } from 'bedeck/contract';
import * as v from 'valibot';
import { z } from 'zod';

function contractOf(blueprint: (schemas: any) => any, options?: object): any {
  class Service extends Contract<any> {
    blueprint(schemas) {
      return blueprint(schemas);
    }
  }
  return new Service(options);
}

let ids = 0;
const nextId = () => ++ids;
const toMs = (seconds: number) => seconds * 1000;
const zodMs = z.number().transform(toMs);

describe.each(
  Object.entries({
    zod: () =>
      z.object({
        id: z.number().default(nextId).transform(toMs),
        wait: zodMs,
        db: z.object({ id: z.number().default(nextId), name: z.string(), wait: zodMs }),
        delays: z.array(zodMs),
      }),
    valibot: () => {
      const ms = v.pipe(v.number(), v.transform(toMs));
      return v.object({
        id: v.optional(ms, nextId),
        wait: ms,
        db: v.object({ id: v.optional(v.number(), nextId), name: v.string(), wait: ms }),
        delays: v.array(ms),
      });
    },
    optimal: ({ array, number, shape, string }) => {
      const ms = (fallback?) => number(fallback).transform(toMs);
      return {
        id: ms(nextId),
        wait: ms(),
        db: shape({ id: number(nextId), name: string(), wait: ms() }),
        delays: array().of(ms()),
      };
    },
  }),
)('configure with %s', (_, blueprint) => {
  const create = () =>
    contractOf(blueprint, { wait: 1, db: { name: 'a', wait: 5 }, delays: [1, 2] });

  test('leaves what was not changed as it is, however often', () => {
    const service = create();
    const before = service.options;
    for (const name of ['x', 'y']) {
      service.configure((now) => ({ ...now, db: { ...now.db, name } }));
      service.configure({ wait: 2 });
      service.configure({ db: service.options.db });
    }
    expect(before.db.wait).toBe(5000);
    expect(service.options).toEqual({ ...before, wait: 2000, db: { ...before.db, name: 'y' } });
  });

  test('follows the items of a list', () => {
    const service = create();
    service.configure(({ delays }) => ({ delays: [3, ...delays] }));
    expect(service.options.delays).toEqual([3000, 1000, 2000]);
    service.configure(({ delays }) => ({ delays: delays.slice(2) }));
    expect(service.configure({ wait: 2 }).delays).toEqual([2000]);
  });

  test('counts a value that is set, though it equals the current one', () => {
    expect(create().configure({ wait: 1000 }).wait).toBe(1_000_000);
    const changed = create().configure((now) => ({ wait: 1000, db: now.db }));
    expect([changed.wait, changed.db.wait]).toEqual([1_000_000, 5000]);
  });

  test('makes a default anew for undefined', () => {
    const service = create();
    const { id } = service.options;
    expect(service.configure({ id: undefined }).id).toBeGreaterThan(id);
  });
});

test("the values of a parent's default can be handed back", () => {
  const db = z.object({
    host: z.string(),
    name: z.string(),
    wait: zodMs,
    pool: z.number().default(1),
  });
  const initial = { host: 'local', name: 'a', wait: 5000, pool: 9 };
  const service = contractOf(() => z.object({ db: db.default(initial) }));
  service.configure((now) => ({ db: { ...now.db, name: 'x' } }));
  expect(service.configure()).toEqual({ db: { ...initial, name: 'x' } });
});

test('what the schema derives follows its source, and other instances stay', () => {
  const schema = z
    .object({ host: z.string(), port: z.number(), seen: z.any().default(() => new WeakSet()) })
    .transform((given) => ({
      ...given,
      next: given.port + 1,
      url: new URL(`https://${given.host}`),
    }));
  const service = contractOf(() => schema, { host: 'a.example', port: 1 });
  const { url, seen } = service.options;
  const first = service.configure({ port: 2 });
  expect([first.next, first.url === url, first.seen === seen]).toEqual([3, true, true]);
  expect(service.configure({ host: 'b.example' }).url.host).toBe('b.example');
});

test('a list that the schema sorts can lose and gain items', () => {
  const tags = z.array(z.string()).transform((list) => [...list].sort());
  const service = contractOf(() => z.object({ tags }), { tags: ['b', 'a'] });
  service.configure((now) => ({ tags: now.tags.filter((tag) => tag !== 'a') }));
  expect(service.configure().tags).toEqual(['b']);
  for (const tag of ['a', 'aa']) service.configure((now) => ({ tags: [...now.tags, tag] }));
  expect(service.options.tags).toEqual(['a', 'aa', 'b']);
});

test('options with a cycle can be changed', () => {
  const extra: any = { n: 1 };
  extra.self = extra;
  const service = contractOf(() => z.object({ extra: z.any(), n: z.number() }), { extra, n: 1 });
  expect(service.configure({ n: 2 }).extra).toEqual(extra);
  expect(service.configure({ extra }).extra.self.self.n).toBe(1);
});

test.each([
  [{ db: { ports: [1, 'x'] } }, ['db', 'ports', 1]],
  [{ hosts: { 'a.example': [{ port: 'x' }] } }, ['hosts', 'a.example', 0, 'port']],
  [{ hosts: { 7: 'x' } }, ['hosts', '7']],
])("optimal's issue with %j has the path %j", (options, path) => {
  const blueprint = ({ array, number, object, shape }) => ({
    db: shape({ ports: array().of(number()) }),
    hosts: object().of(array().of(shape({ port: number() }))),
  });
  expect(() => contractOf(blueprint, options)).toThrow(
    expect.objectContaining({ issues: [{ message: expect.any(String), path }] }),
  );
});

test("a zod transform's own error is thrown at once", () => {
  const json = z.string().transform((text) => JSON.parse(text));
  expect(() => contractOf(() => z.object({ json }), { json: '{' })).toThrow('JSON');
  expect(() => validate((value) => value, json)('{')).toThrow('JSON');
});

test('an item that is copied and moved is not transformed again', () => {
  const schema = z.object({ jobs: z.array(z.object({ wait: zodMs, on: z.boolean() })) });
  const service = contractOf(() => schema, { jobs: [1, 2, 3].map((wait) => ({ wait, on: true })) });
  const waits = ({ jobs }) => jobs.map(({ wait }) => wait);
  service.configure(({ jobs }) => ({ jobs: jobs.slice(1).map((job) => ({ ...job, on: false })) }));
  expect(waits(service.options)).toEqual([2000, 3000]);
  service.configure(({ jobs }) => ({
    jobs: [{ wait: 4, on: false }, ...jobs.map((job) => ({ ...job })).reverse()],
  }));
  expect(waits(service.options)).toEqual([4000, 3000, 2000]);
});

test('the values of a map that are handed back are not transformed again', () => {
  const schema = z.object({ waits: z.map(z.string(), zodMs) });
  const service = contractOf(() => schema, { waits: new Map([['a', 1]]) });
  service.configure(({ waits }) => ({ waits: new Map(waits).set('b', 2) }));
  expect([...service.options.waits.values()]).toEqual([1000, 2000]);
  service.configure({ waits: new Map([['a', 1000]]) });
  expect([...service.options.waits.values()]).toEqual([1_000_000]);
});
