/** The name of a class member. */
export type Member = string | symbol;

/** Any function. */
export type AnyFunction = (...args: never) => unknown;

/** Any class, abstract or not. */
export type Class<T = object> = abstract new (...args: never) => T;

/** Any class, even one whose constructor is private or protected. */
export interface AnyClass<T = object> {
  readonly prototype: T;
  readonly name: string;
}

/** A function with a known `this`, arguments and result. */
export type Fn<This = unknown, A extends unknown[] = unknown[], R = unknown> = (
  this: This,
  ...args: A
) => R;

/** The function that a promise-returning function form gives back. */
export type AsyncFn<This, A extends unknown[], R> = Fn<This, A, Promise<Awaited<R>>>;

/** The shape by which an Observable is known. */
export interface Subscribable {
  subscribe: AnyFunction;
}

/** A function whose result can be awaited: anything but an Observable. */
export type Task<This, A extends unknown[], R> = Fn<This, A, R> &
  ([R] extends [never]
    ? unknown
    : R extends Subscribable
      ? 'An Observable cannot be awaited: use firstValueFrom, or bedeck/rxjs'
      : unknown);

/** The descriptor of a method that returns `R`, and whose arguments a callback taking `A` accepts. */
export interface MethodDescriptor<A extends unknown[], R> {
  value?: (...args: never) => R;
  // The only contravariant place in a descriptor, so a callback may take fewer or wider parameters.
  set?: (method: (...args: A) => never) => void;
}

/** The descriptor of a getter that returns `R`. */
export interface GetterDescriptor<R> {
  get?: () => R;
  value?: string | number | boolean | bigint | symbol | null | (object & { apply?: never });
}

/** A decorator for members of `This` whose descriptor fits `Descriptor`. */
export interface MemberDecorator<This, Descriptor> {
  // Naming `Function` keeps `This` from being inferred from a `ClassDecorator` in a union.
  // eslint-disable-next-line @typescript-eslint/no-unsafe-function-type
  (target: This | Function, member: Member, descriptor: Descriptor): void;
  /** Never called. An overloaded type is accepted as a `MethodDecorator`, as by `applyDecorators`. */
  (target: never, member: never, descriptor: never, unused: never): void;
}

/** A decorator for methods of `This` that take `A` and return `R`. */
export type Decorator<This = unknown, A extends unknown[] = never, R = unknown> = MemberDecorator<
  This,
  MethodDescriptor<A, R>
>;

/** Stands beside a promise type, for the compiler to show when a method returns something else. */
type Advice = 'a promise (for an Observable, use firstValueFrom or bedeck/rxjs)';

/** A decorator for methods of `This` that take `A` and return a promise of `V`. */
export type AsyncDecorator<This = unknown, A extends unknown[] = never, V = unknown> = Decorator<
  This,
  A,
  PromiseLike<V> | Advice
>;

/** A decorator for methods that it runs later, so that they can return nothing but a promise. */
export type DeferringDecorator<This = unknown, A extends unknown[] = never> = Decorator<
  This,
  A,
  void | PromiseLike<unknown>
>;

/** The descriptor of a method that returns a promise or nothing. */
export type DeferringDescriptor = MethodDescriptor<never, void | PromiseLike<unknown>>;

/** The descriptor of a method that returns a promise. */
export type AsyncDescriptor = MethodDescriptor<never, PromiseLike<unknown> | Advice>;

/** A decorator for a class or any of its members. */
export type UniversalDecorator = (
  target: object,
  member?: Member,
  descriptor?: PropertyDescriptor | number,
) => void;

/** Who owns a decorator's state. */
export interface ScopeOptions {
  /** `'instance'` (default) gives each instance its own state; `'class'` shares one among all. */
  scope?: 'instance' | 'class';
}

/** How calls are told apart, and who owns the state. */
export interface KeyOptions<This = unknown, A extends unknown[] = never> extends ScopeOptions {
  /** Derives the key from the arguments. Its result is compared by content, as arguments are. */
  key?: Fn<This, A>;
}

/** Where failures go that have no caller to go to. */
export interface ErrorOptions<This = unknown> {
  /** Gets errors of work that nobody waits for. They also reach `onEvent`. */
  onError?: (this: This, error: unknown) => void;
}
