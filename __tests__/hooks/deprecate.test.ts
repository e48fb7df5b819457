import { Deprecate, deprecate } from 'bedeck';
import { babelField } from '../support';

let warn: jest.SpyInstance;
const warnings = () => warn.mock.calls.flat();
beforeEach(() => (warn = jest.spyOn(console, 'warn').mockImplementation()));

test('warns once per member, at first use', () => {
  class Api {
    @Deprecate field = 1;
    @Deprecate() static version = 2;
    @Deprecate() method() {}
    @Deprecate('Use size.') get length() {
      return 0;
    }
    set length(_) {}
  }
  const api = new Api();
  expect(warnings()).toEqual([]);
  for (let round = 0; round < 2; round++) {
    api.method();
    api.length = api.field + Api.version;
  }
  expect(warnings()).toEqual([
    'Api.method is deprecated.',
    'Api.field is deprecated.',
    'Api.version is deprecated.',
    'Use size.',
  ]);
  expect([JSON.stringify(api), Api.version, api.length]).toEqual(['{"field":1}', 2, 0]);
});

test('the first write to a field without a value is a use', () => {
  class Api {
    @Deprecate() declare old: number;
  }
  new Api().old = 1;
  expect(warnings()).toEqual(['Api.old is deprecated.']);
});

test('a Babel field keeps its initializer', () => {
  class Api {}
  babelField(Api.prototype, 'list', () => [], Deprecate());
  const [a, b]: any[] = [new Api(), new Api()];
  expect(a.list).toBe(a.list);
  expect(a.list).not.toBe(b.list);
  expect(warnings()).toHaveLength(1);
});

test('a class warns when first built, and stays itself', () => {
  @Deprecate
  class Old {
    static count = 0;
    constructor(public id: number) {
      Old.count++;
    }
  }
  expect(warnings()).toEqual([]);
  expect([new Old(1).id, new Old(2) instanceof Old, Old.name, Old.count]).toEqual([
    1,
    true,
    'Old',
    2,
  ]);
  expect(warnings()).toEqual(['Old is deprecated.']);
});

test('a parameter warns when the class is defined', () => {
  class Api {
    find(_id, @Deprecate() _old) {}
  }
  expect(warnings()).toEqual([`Parameter 1 of ${Api.name}.find is deprecated.`]);
});

test('a logger gets the warning instead', () => {
  const logger = jest.fn();
  deprecate(function old() {}, undefined, { logger })();
  expect([logger.mock.calls, warnings()]).toEqual([[['old is deprecated.']], []]);
});

test('a function without a name is still warned about', () => {
  deprecate(() => {})();
  expect(warnings()).toEqual(['This function is deprecated.']);
});
