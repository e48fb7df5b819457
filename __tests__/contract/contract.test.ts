import { Contract, Validate, validate, ValidationError } from 'bedeck/contract';
import * as v from 'valibot';
import { z } from 'zod';
import { classWith, instanceWith } from '../support';

class Logger {}
const blueprints = {
  optimal: ({ array, instance, number, shape, string }) => ({
    port: number(80),
    logger: instance(),
    db: shape({ hosts: array().of(string()) }),
  }),
  zod: () =>
    z.object({
      port: z.number().default(80),
      logger: z.any().optional(),
      db: z.object({ hosts: z.array(z.string()) }),
    }),
  valibot: () =>
    v.object({
      port: v.optional(v.number(), 80),
      logger: v.optional(v.any()),
      db: v.object({ hosts: v.array(v.string()) }),
    }),
};

describe.each(Object.entries(blueprints))('a Contract with %s', (_, blueprint: any) => {
  const calls = [];
  class Server extends Contract<any> {
    blueprint(schemas, onConstruction) {
      calls.push(onConstruction);
      return blueprint(schemas);
    }
  }

  test("completes its options, and freezes them but not the caller's", () => {
    const given = { db: { hosts: ['a'] }, logger: new Logger() };
    const server: any = new Server(given);
    given.db.hosts.push('b');
    expect(server.options).toEqual({ port: 80, db: { hosts: ['a'] }, logger: given.logger });
    expect([server.options.logger === given.logger, Object.isFrozen(given.logger)]).toEqual([
      true,
      false,
    ]);
    expect(() => server.options.db.hosts.push('c')).toThrow('not extensible');
    expect(() => (server.options = {})).toThrow('read only');
    expect(server.configure().db.hosts).toEqual(['a']);
  });

  test('revalidates on configure, and keeps the old options after a failure', () => {
    calls.length = 0;
    const server = new Server({ db: { hosts: [] } });
    expect(server.configure({ port: 81 })).toBe(server.options);
    server.configure(({ port }) => ({ port: port + 1 }));
    expect(() => server.configure({ port: 1, db: { hosts: [1] } })).toThrow(/Server[^]*hosts/);
    expect(() => server.configure({ port: 'x' })).toThrow(ValidationError);
    expect([server.configure().port, calls.slice(0, 2)]).toEqual([82, [true, false]]);
  });
});

test('a schema that transforms is given the input again, and data of every kind is copied', () => {
  class Job extends Contract<any> {
    blueprint() {
      return z.object({ size: z.string().transform(Number), extra: z.any().optional() });
    }
  }
  const extra: any = { map: new Map([[1, {}]]), set: new Set([[]]), date: new Date(1) };
  extra.self = extra;
  const options: any = new Job({ size: '1' }).configure({ extra });
  expect(options).toEqual({ size: 1, extra });
  expect([Object.isFrozen(options.extra.map.get(1)), Object.isFrozen(extra.map.get(1))]).toEqual([
    true,
    false,
  ]);
  expect(() => options.extra.set.clear()).toThrow('read-only');
  expect(new Job({ size: '1' }).configure((current) => ({ ...current }))).toEqual({ size: 1 });
  expect(() => new Job('text' as any)).toThrow('Job: options must be an object');
});

test('an async schema is refused', () => {
  class Slow extends Contract {
    blueprint() {
      return z.object({}).refine(async () => true);
    }
  }
  expect(() => new Slow()).toThrow('its schema is async');
});

describe('@Validate', () => {
  const list = (...args) => args;

  test('passes on parsed values, by position', () => {
    const subject = instanceWith(
      list,
      Validate(
        z.coerce.number(),
        undefined,
        v.optional(v.string(), 'default'),
        z.string().optional(),
      ),
    );
    expect([subject.m('1'), subject.m(2, 'as is', 'c', 'd', 'extra')]).toEqual([
      [1, undefined, 'default'],
      [2, 'as is', 'c', 'd', 'extra'],
    ]);
  });

  test('names class, member, argument and field', () => {
    const subject = instanceWith(
      list,
      Validate(undefined, v.object({ user: v.object({ age: v.number() }) })),
    );
    expect(() => subject.m(0, { user: { age: '1' } })).toThrow(
      '@Validate on Subject.m: argument 1 is invalid: user.age: ',
    );
    expect(() => classWith(list, Validate({} as any))).toThrow('Standard Schemas');
  });

  test('awaits an async schema before the method runs', async () => {
    const body = jest.fn(list);
    const fn = validate(
      body,
      z.number().refine(async (n) => n > 0),
    );
    await expect(fn(-1)).rejects.toMatchObject({
      name: 'ValidationError',
      issues: [expect.anything()],
    });
    expect([await fn(1), body.mock.calls.length]).toEqual([[1], 1]);
  });
});

test('an issue without a path is reported by its message alone', () => {
  const schema = { '~standard': { validate: () => ({ issues: [{ message: 'no good' }] }) } };
  expect(() => validate((value) => value, schema)(1)).toThrow(/argument 0 is invalid: no good$/);
  expect(new ValidationError('made by hand').issues).toEqual([]);
});
