import { Before, Debounce, Memoize, PromiseCache, Provide, Retry, Timeout } from 'bedeck';
import { control, retry } from 'bedeck';
import { of } from 'rxjs';

// Each comment holds words that the error on the next line must have. docs/setup.md quotes them.

export class Misused {
  // error: 'tll' does not exist in type
  @Memoize({ tll: 1 }) unknownOption() {}

  // error: Type 'string' is not assignable to type 'number'
  @Before((_id: number) => {}) wrongHook(_id: string) {}

  // error: a promise (for an Observable
  @PromiseCache() noPromise() {
    return 1;
  }

  // error: Type 'number' is not assignable to type 'void | PromiseLike<unknown>'
  @Debounce(1) lostResult() {
    return 1;
  }

  // error: for an Observable, use firstValueFrom or bedeck/rxjs
  @Retry() observable() {
    return of(1);
  }

  // error: is not assignable to parameter of type 'number'
  @Timeout async noArgument() {}

  @Memoize find(_id: string) {}
}

// error: Decorator function return type 'ClassDecorator & PropertyDecorator'
@Provide
export class NoParentheses {}

// error: An Observable cannot be awaited: use firstValueFrom, or bedeck/rxjs
retry(() => of(1));

// error: Argument of type 'number' is not assignable to parameter of type 'string'
control(new Misused(), 'find').invalidate(1);
