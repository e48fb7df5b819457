import { keyBy, memoize, Mutex } from 'bedeck';
import * as bson from 'bson';
import dayjs from 'dayjs';
import 'dayjs/locale/de';
import timezone from 'dayjs/plugin/timezone';
import utc from 'dayjs/plugin/utc';
import Decimal from 'decimal.js';
import { DateTime, Duration, Interval } from 'luxon';
import { Temporal } from '@js-temporal/polyfill';
import { instanceWith, manual } from '../support';

dayjs.extend(utc);
dayjs.extend(timezone);

let warn: jest.SpyInstance;
beforeEach(() => (warn = jest.spyOn(console, 'warn').mockImplementation()));

const HEX = '0123456789abcdef01234567';
const UUID = '01234567-89ab-4def-8123-456789abcdef';
class UserId extends bson.ObjectId {}
const at = (options = {}, time = 0) =>
  DateTime.fromMillis(time, { zone: 'Europe/Paris', ...options });

/** No two of these are the same key. */
const values = (): unknown[] => [
  HEX,
  ['ObjectId', HEX],
  { _bsontype: 'ObjectId', id: HEX },
  ...[new bson.ObjectId(HEX), new bson.ObjectId('f'.repeat(24)), new UserId(HEX)],
  Object.assign(new UserId(HEX), { shard: 1 }),
  ...[bson.Long.fromInt(1), bson.Long.fromInt(1, true), bson.Long.fromInt(2)],
  ...[new bson.Timestamp({ t: 0, i: 1 }), new bson.Int32(1), new bson.Double(1)],
  ...['1', '1.0'].map(bson.Decimal128.fromString),
  ...[new bson.UUID(UUID), new bson.Binary([1]), new bson.Binary([2]), new bson.Binary([1], 128)],
  ...[
    new bson.MinKey(),
    new bson.MaxKey(),
    new bson.BSONRegExp('a', 'i'),
    new bson.BSONRegExp('a'),
  ],
  ...['1', '-1', '10000000', '1.000000000000000000000001', NaN].map((each) => new Decimal(each)),
  ...[at(), at({}, 1), at({ zone: 'Europe/Berlin' }), at({ zone: 'UTC+1' }), at({ locale: 'de' })],
  ...[at({ numberingSystem: 'arab' }), at({ outputCalendar: 'hebrew' })],
  ...[DateTime.invalid('a'), DateTime.invalid('b')],
  ...[{ hours: 1 }, { minutes: 60 }].map((units) => Duration.fromObject(units)),
  Duration.fromObject({ hours: 1 }, { locale: 'de' }),
  Duration.fromObject({ hours: 1 }, { conversionAccuracy: 'longterm' }),
  ...[Interval.after(at(), 1), Interval.after(at(), 2), Interval.after(at({ locale: 'de' }), 1)],
  ...[dayjs(0), dayjs(1), dayjs(0).locale('de'), dayjs(0).utc(), dayjs(0).utcOffset(90)],
  ...[dayjs(0).tz('Europe/Paris'), dayjs(0).tz('Europe/Berlin')],
  ...['Europe/Paris', 'Europe/Berlin'].map((zone) => new Temporal.ZonedDateTime(0n, zone)),
  ...[new Temporal.Instant(0n), new Temporal.Instant(1n), new Temporal.PlainDate(1970, 1, 1)],
  new Temporal.PlainDate(1970, 1, 1, 'gregory'),
  ...[{ seconds: 1 }, { milliseconds: 1000 }].map((units) => Temporal.Duration.from(units)),
];

test.each<[string, () => object]>([
  ['in memory', () => undefined],
  ['in a store', () => ({ store: new Map() })],
])('%s, value objects count by class and value, nested too', (_, options) => {
  for (const wrap of [(value) => value, (value) => ({ where: [value] })]) {
    let runs = 0;
    const fn = memoize((_key) => runs++, options());
    const each = values().map((_, index) => index);
    expect([...values(), ...values()].map((value) => fn(wrap(value)))).toEqual([...each, ...each]);
  }
  expect(warn).not.toHaveBeenCalled();
});

test('what a value object has worked out for itself does not count', () => {
  const fn = memoize((_date) => ({}));
  const used = at();
  expect([used.weekNumber, used.toFormat('MMMM')]).toEqual([1, 'January']);
  expect(fn(used)).toBe(fn(at()));
  const grown = new bson.Binary();
  grown.put(1);
  expect(fn(grown)).toBe(fn(new bson.Binary([1])));
});

test('two equal ids take one lock', () => {
  const { runs, work } = manual();
  const subject = instanceWith(work, Mutex({ key: (id) => id }));
  [HEX, HEX].forEach((hex) => subject.m(new bson.ObjectId(hex)));
  expect(runs).toHaveLength(1);
});

describe('an instance that is compared by identity', () => {
  class Page {
    number = 1;
    get offset() {
      return this.number * 10;
    }
  }

  test('is warned of once for each member and class, without its data', () => {
    class Money extends Decimal {
      #currency = 'secret';
      currency() {
        return this.#currency;
      }
    }
    const [first, second] = [0, 1].map(() => memoize(function list(_query) {}));
    [new Page(), [new Page()], new Money(1), new Money(2)].forEach((each) => first(each));
    second({ page: new Page() });
    expect(warn.mock.calls.flat()).toEqual(
      ['Page', 'Money', 'Page'].map((name) =>
        expect.stringMatching(`^memoize\\(list\\): an instance of ${name} .*\`key\`.*keyBy`),
      ),
    );
  });

  test('is not warned of if it has no data, is not in the key, or is meant to be', () => {
    class Service {
      handler = () => {};
      run() {}
    }
    class Session extends Page {
      private constructor() {
        super();
      }
      static open = () => new Session();
    }
    keyBy(Session, (session) => session);
    const fn = memoize((_key) => {});
    [new Service(), Session.open(), Promise.resolve(), new Error()].forEach((each) => fn(each));
    memoize((_page: Page) => {}, { key: (page) => page.number })(new Page());
    expect(warn).not.toHaveBeenCalled();
  });
});

test('a key that is a promise is warned of, unless it was an argument', async () => {
  memoize((_promise) => {}, { key: (promise) => promise })(Promise.resolve());
  expect(warn).not.toHaveBeenCalled();
  const subject = instanceWith(async () => {}, Mutex({ key: async (id) => id }));
  await Promise.all([subject.m(1), subject.m(1)]);
  class Id {}
  keyBy(Id, async () => 1);
  memoize((_id) => {})(new Id());
  expect(warn.mock.calls.flat()).toEqual([
    expect.stringMatching('@Mutex on Subject.m: key returned a promise.*synchronous'),
    expect.stringMatching("keyBy's function returned a promise"),
  ]);
});

// A store may outlive the process, and be read by a later release.
test.each<[unknown, string]>([
  [[1n, Symbol.for('s'), null], '#4,1n,@"s",null,#6'],
  [new Set([new Array(1)]), '#5,"Set",#4,undefined,#7,#6,#6'],
  [new Uint8Array([65]), '#5,"View","Uint8Array","A",#6'],
  [new bson.ObjectId(HEX), `#12,#4,"ObjectId","${HEX}",#6`],
  [new bson.Int32(1), '#12,#4,"Int32",#1,"value",1,#6,#6'],
  [new Decimal(-10), '#12,#4,"Decimal",-1,1,#4,10,#6,#6'],
  [
    at({ locale: 'de' }),
    '#12,#4,"luxon.DateTime",0,"iana","Europe/Paris",null,"de",null,null,null,#6',
  ],
  [Interval.invalid('why'), '#12,#4,"luxon.Interval",null,null,"why",#6'],
  [Duration.invalid('why', 'how'), '#12,#4,"luxon.Duration",#1,#6,'],
  [dayjs(0).utc(), '#12,#4,"dayjs",0,0,true,undefined,"en",#6'],
  [new Temporal.PlainDate(1970, 1, 1), '#12,#4,"Temporal.PlainDate","1970-01-01",#6'],
  [new Temporal.Duration(1, 2), '#12,#4,"Temporal.Duration",1,2,0,0,0,0,0,0,0,0,#6'],
])('in a store, the text of key %# stays the same', (value, text) => {
  const store = new Map();
  memoize((_key) => 1, { store })(value);
  expect([...store.keys()]).toEqual([expect.stringContaining(`bedeck:${text}`)]);
});

test('keyBy holds for a class that has been a key before', () => {
  class Late {
    run() {}
  }
  const fn = memoize((_key) => ({}));
  expect(fn(new Late())).not.toBe(fn(new Late()));
  keyBy(Late, () => 1);
  expect(fn(new Late())).toBe(fn(new Late()));
});
