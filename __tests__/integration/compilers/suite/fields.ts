import assert from 'node:assert/strict';
import {
  Assign,
  defaultContainer,
  Deprecate,
  DIContainer,
  type FieldDecorator,
  Immutable,
  Inject,
  Lazy,
  Provide,
  readMeta,
  Singleton,
  WithFields,
} from 'bedeck';
import { compiler, takeWarnings, test } from './support.js';

defaultContainer.provide('port', 80);

test('declared fields work everywhere, inside the constructor too', async () => {
  class Server {
    @Inject('port') declare port: number;
    @Immutable declare hosts: string[];
    @Provide('address') declare address: string;
    @Deprecate @Assign.since(2) declare old: number;
    constructor() {
      this.hosts = ['a'];
      this.address = `${this.hosts[0]}:${this.port}`;
    }
  }
  const server = new Server();
  assert.equal(defaultContainer.inject('address'), 'a:80');
  assert.ok(Object.isFrozen(server.hosts));
  assert.throws(() => (server.hosts = []), /cannot be assigned again/);
  assert.deepEqual(readMeta(server, 'old'), { since: 2 });
  assert.deepEqual(await takeWarnings(), []);
  assert.equal(server.old, undefined);
  assert.deepEqual(await takeWarnings(), [`${Server.name}.old is deprecated.`]);
});

test('plain fields work, or else each is warned of once', async () => {
  class Server {
    @Inject('port') port!: number;
    @Immutable hosts = ['a'];
    @Immutable declare paths: string[];
    // Neither may pass for a definition of `paths`.
    note = '; paths = 1;';
    reset(paths: string[]) {
      paths = [...paths];
      this.paths = paths;
    }
    @Immutable last = {};
  }
  const advice = (decorator: string, field: string) =>
    `@${decorator} on ${Server.name}.${field} has no effect: with useDefineForClassFields, the ` +
    `field hides the decorator. Write \`declare ${field}\`, or put @WithFields on the class.`;
  const servers = [new Server(), new Server()];
  const hidden = compiler.hidesFields;
  for (const { port, hosts, last } of servers) {
    assert.deepEqual(
      [port, Object.isFrozen(hosts), Object.isFrozen(last)],
      hidden ? [undefined, false, false] : [80, true, true],
    );
  }
  assert.deepEqual(
    await takeWarnings(),
    hidden
      ? [advice('Inject', 'port'), advice('Immutable', 'hosts'), advice('Immutable', 'last')]
      : [],
  );
});

test('plain fields work on a class with @WithFields', async () => {
  @WithFields
  class Server {
    @Inject port!: number;
    @Immutable hosts = ['a'];
    @Provide() scheme = 'https';
    @Deprecate old = 1;
  }
  const server = new Server();
  assert.deepEqual([server.port, defaultContainer.inject('scheme')], [80, 'https']);
  assert.ok(Object.isFrozen(server.hosts));
  assert.notEqual(new Server().hosts, server.hosts);
  assert.deepEqual(await takeWarnings(), []);
  assert.deepEqual(JSON.parse(JSON.stringify(server)), { hosts: ['a'], scheme: 'https', old: 1 });
  assert.deepEqual(await takeWarnings(), [`${Server.name}.old is deprecated.`]);
});

test('plain fields work on what a container builds', () => {
  const container = new DIContainer().provide('port', 81);
  @container.Provide()
  class Server {
    @container.Inject('port') port!: number;
    @Immutable hosts = ['a'];
  }
  const { port, hosts } = container.inject(Server);
  assert.deepEqual([port, Object.isFrozen(hosts)], [81, true]);
});

test('static fields keep their initial values', async () => {
  class Settings {
    @Immutable static hosts = ['a'];
    @Provide('region') static region = 'north';
    @Inject('port') static port: number;
  }
  if (compiler.adoptsStaticsLate) await Promise.resolve();
  assert.equal(defaultContainer.inject('region'), 'north');
  assert.deepEqual([Settings.hosts, Settings.region, Settings.port], [['a'], 'north', 80]);
  assert.ok(Object.isFrozen(Settings.hosts));
});

test('@Lazy defers a field whose initializer it is given, and refuses any other', () => {
  // Under standard decorators, types refuse it too.
  const LazyField: FieldDecorator = Lazy as never;
  let runs = 0;
  const create = () => {
    class Report {
      @LazyField total = ++runs;
    }
    return new Report();
  };
  if (!compiler.passesInitializers) return assert.throws(create, /@Lazy on \S*total: .*getter/);
  const report = create();
  assert.deepEqual([runs, report.total, report.total], [0, 1, 1]);
});

test('@Singleton and @Provide register a class, which is built once', () => {
  @Singleton('clock')
  class Clock {}
  @Provide('alarm', { deps: [Clock] })
  class Alarm {
    clock: Clock;
    constructor(clock: Clock) {
      this.clock = clock;
    }
  }
  const { clock } = defaultContainer.inject<Alarm>('alarm');
  assert.ok(clock instanceof Clock);
  assert.equal(clock, defaultContainer.inject('clock'));
  assert.ok(defaultContainer.inject('alarm') instanceof Alarm);
});
