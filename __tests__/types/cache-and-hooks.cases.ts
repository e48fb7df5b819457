import * as b from 'bedeck';
import { LRUCache } from 'lru-cache';
import { type Observable, of } from 'rxjs';

declare function applyDecorators(...all: (ClassDecorator | MethodDecorator)[]): MethodDecorator;
declare function is<T>(value: T): void;
declare const storage: b.IMemoStorage<[string], number>;

const Shared = b.PromiseCache({ ttl: 5 });
const Composed = b.compose(b.Memoize, Shared, b.Before(() => {}), b.Assign.a(1));

@b.Assign.name('users')
@b.Deprecate()
export class Users {
  tenant = 'a';
  private cache = new Map<string, number>();
  @b.Deprecate @b.Assign({ a: 1 }) old = 1;

  @b.Memoize bare(@b.Deprecate() id: string) {
    return id;
  }
  @b.Memoize(5) get getter() {
    return { a: 1 };
  }
  @b.Memoize({ ttl: (n) => n }) get count() {
    return 1;
  }
  @b.Lazy get lazy() {
    return 1;
  }
  @b.Memoize((id) => id.toUpperCase()) inferred(_id: string, _n: number) {}
  @b.Memoize({ key: (id: string) => id }) fewer(_id: string, _n: number) {}
  @b.Memoize({ store: (self) => self.cache }) stored(_id: string) {}
  @b.Memoize({ store: new LRUCache<string, number>({ max: 1 }) }) lru() {}
  @b.Memoize(new Map()) mapped() {}
  @b.Memoize(storage) kept(_id: string) {
    return 1;
  }
  @b.Memoize() generic<T>(value: T): T {
    return value;
  }
  @b.PromiseCache({
    key(id) {
      return [this.tenant, id.length];
    },
    tags: (id) => [id],
    ttl: (user) => user.age,
    keepIf: (user) => user.age > 0,
  })
  async find(_id: string, _full?: boolean) {
    return { age: 1 };
  }
  @Shared @Composed @applyDecorators(b.SingleFlight(), b.Memoize(5), b.Once())
  async shared(_id: number) {}

  @b.Before(function (this: Users, id) {
    is<string>(id + this.tenant);
  })
  @b.After((result, id) => is<number>(result + id.length))
  @b.Around((proceed, id) => proceed(id) + 1)
  @b.MapErrors((error: Error) => new Error(error.message), () => undefined)
  @b.Invalidates((id) => [id])
  hooked(_id: string): number {
    return 1;
  }
  @b.Before((...args: unknown[]) => args)
  @b.After((_result: unknown, ..._args: unknown[]) => {})
  @b.Before(() => {})
  loose(_id: string) {}
  @b.BeforeAsync(async (id) => id.length)
  @b.AfterAsync((value) => is<number>(value))
  @b.AroundAsync(async (proceed, id) => (await proceed(id)) + 1)
  @b.MapErrorsAsync(async () => new Error())
  async awaited(_id: string) {
    return 1;
  }
  @b.Before(() => {}) @b.BeforeAsync(() => {}) stream(): Observable<number> {
    return of(1);
  }
  @b.Decorate((method) => (n: number) => method(n + 1))
  @b.Decorate((method: (n: number) => number) => (n: number) => method(n) + 1)
  wrapped(n: number) {
    return n;
  }

  // @ts-expect-error the key's parameter does not fit
  @b.Memoize({ key: (id: number) => id }) wrongKey(_id: string) {}
  // @ts-expect-error the hook's parameter does not fit
  @b.Before((_id: number) => {}) wrongHook(_id: string) {}
  // @ts-expect-error the hook wants more arguments than there are
  @b.Before((_id: string, _n: number) => {}) greedyHook(_id: string) {}
  // @ts-expect-error the hook's result does not fit
  @b.After((_result: string) => {}) wrongResult(): number { return 1; }
  // @ts-expect-error no promise
  @b.PromiseCache() sync() { return 1; }
  // @ts-expect-error no promise
  @b.PromiseCache bareSync() { return 1; }
  // @ts-expect-error an Observable
  @b.SingleFlight() observable() { return of(1); }
  // @ts-expect-error an unknown option
  @b.Memoize({ tll: 1 }) typo() {}
  // @ts-expect-error no argument
  @b.Before noHook() {}
  // @ts-expect-error a field
  @b.Memoize() field = 1;
}

const users = new Users();
is<Promise<{ age: number }> | undefined>(b.control(users, 'find').peek('a'));
is<number | undefined>(b.control(users, 'count').peek());
b.control(users.find).clear();
// @ts-expect-error the argument does not fit
b.control(users, 'find').invalidate(1);

is<string>(b.memoize(<T>(value: T) => value)('a'));
is<Promise<number>>(b.promiseCache(async (id: string) => id.length, { key: (id) => id.length })('a'));
is<Promise<number>>(b.singleFlight((id: string) => id.length)('a'));
is<Promise<number>>(b.promised((_id: string, resolve: (n: number) => void) => resolve(1))('a'));
is<string>(b.around((n: number) => n, (proceed, n) => String(proceed(n)))(1));
// @ts-expect-error an Observable
b.singleFlight(() => of(1));
