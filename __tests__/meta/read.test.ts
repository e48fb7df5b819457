import { Assign, Bind, Memoize, readMeta } from 'bedeck';

@Assign({ table: 'users', name: 'Users table', list: 'a key and a member' })
class Users {
  @Assign({ isPublic: false, name: 'listing' }) @Memoize list() {}
  @Bind @Assign.isPublic(true) bound() {}
  plain() {}
}
const users = new Users();

test("a method's key gives its value, or undefined", () => {
  const methods = [users.list, users.bound, users.plain, function () {}];
  expect(methods.map((method) => readMeta(method, 'isPublic'))).toEqual([
    false,
    true,
    undefined,
    undefined,
  ]);
  expect(['name', 'length', 'toString'].map((key) => readMeta(users.list, key))).toEqual([
    'listing',
    undefined,
    undefined,
  ]);
});

test.each([Users, users, class Admins extends Users {}])(
  'on a class or an instance, a member comes before a key (%#)',
  (target) => {
    expect(['table', 'name', 'list', 'plain'].map((name) => readMeta(target, name))).toEqual([
      'users',
      'Users table',
      { isPublic: false, name: 'listing' },
      {},
    ]);
  },
);

test('a class that is compiled to a function is no method', () => {
  function Old() {}
  Old.prototype.list = () => {};
  expect(readMeta(Old, 'list')).toEqual({});
});

test('a key that others have and a class lacks gets a warning, since {} passes a guard', () => {
  const warn = jest.spyOn(console, 'warn').mockImplementation(() => {});
  class Admin {
    remove() {}
  }
  for (const name of ['remove', 'unset']) readMeta(Admin, name);
  readMeta(Admin.prototype.remove, 'isPublic');
  readMeta(Users, 'table');
  expect(warn).not.toHaveBeenCalled();

  expect([readMeta(Admin, 'isPublic'), readMeta(new Admin(), 'isPublic')]).toEqual([{}, {}]);
  expect(warn.mock.calls).toEqual([[expect.stringContaining('has no "isPublic"')]]);
});
