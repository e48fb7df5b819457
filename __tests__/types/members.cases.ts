import * as b from 'bedeck';
import { Observe } from 'bedeck/observe';

// Each of these cases holds under legacy and under standard decorators.

declare function is<T>(value: T): void;

const Logged = b.createDecorator('Logged', (method) => method);
const Retried: b.AsyncDualDecorator = b.Retry(2);
const Cached: b.DualDecorator = b.Memoize(5);

export class Search<Item> {
  tenant = 'a';

  @b.Debounce(300) @Logged onInput = (_text: string): void => {};
  @b.Memoize @Cached private parse = (text: string) => text.length;
  @b.Mutex @Retried load = async (item: Item) => item;
  @b.Throttle(5) onScroll?: () => void;
  @b.Memoize({ key(id: string) { return [this.tenant, id]; } }) find = (id: string, _n: number) => id;
  @b.Once static create = () => new Search();

  // @ts-expect-error a private method is checked too
  @b.Retry() private hidden() { return 1; }
  // @ts-expect-error no function
  @b.Debounce(300) text = '';
  // @ts-expect-error neither void nor a promise
  @b.Debounce(300) count = () => 1;
  // @ts-expect-error no promise
  @b.Retry sync = () => 1;
  // @ts-expect-error the key's parameter does not fit
  @b.Memoize({ key: (id: number) => id }) wrongKey = (id: string) => id;

  @b.Before(function () { is<string>(this.tenant); })
  @b.After((size) => is<number>(size))
  @b.Around((proceed) => proceed() + 1)
  @b.MapErrors(() => undefined)
  @Logged
  get size(): number { return 1; }

  @b.Before((name) => name.trim())
  @b.Before((_name: unknown) => {})
  @b.Around((proceed, name) => proceed(name.trim()))
  @Logged()
  set name(_name: string) {}

  @b.Memoize({ ttl: 5 }) get anything(): unknown { return 1; }
  @b.Memoize get item(): Item { return undefined!; }
  @b.AroundAsync(async (proceed) => (await proceed()) + 1)
  @b.AfterAsync((value) => is<number>(value)) get later(): Promise<number> { return Promise.resolve(1); }

  // @ts-expect-error the hook's parameter does not fit the setter's
  @b.Before((_age: number) => {}) set wrongValue(_name: string) {}
  // @ts-expect-error the hook's result does not fit the getter's
  @b.After((_name: string) => {}) get wrongResult(): number { return 1; }
  // @ts-expect-error only hooks take setters
  @b.Debounce(5) set debounced(_name: string) {}

  @b.Immutable @b.Deprecate() @b.Assign('a', 1) hosts = ['a'];
  @Observe(function () { is<string>(this.tenant); }) state = {};
  @b.Before((level) => level.toFixed()) accessor level = 1;
}

export class Handlers {
  @b.Around((proceed, n: number) => proceed(n)) double = (n: number) => n * 2;
  @b.AroundAsync(async (proceed) => proceed()) load = async () => 1;
  @b.Decorate((method) => method) plain = () => 1;
  @b.Batch rows = async (ids: number[]) => ids;
  @b.Memoize isText(value: unknown): value is string { return typeof value === 'string'; }
}
