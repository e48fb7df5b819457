import type {
  AccessorDescriptor,
  Context,
  ContextOf,
  FieldName,
  Hint,
  IfErased,
  MethodDescriptor,
  OnlyIf,
  Replacement,
  Target,
} from './decorate/signatures.js';

export type {
  AnyGetterDescriptor,
  GetterDescriptor,
  MethodDescriptor,
  Proceed,
} from './decorate/signatures.js';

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

/**
 * What `R` fits unless it is sure to have `Method`. The conditional type alone would also refuse a generic
 * result. So `Probe` is inferred: as that method where there is one, and else as the result, which then fits.
 */
export type Without<R, Probe, Method extends string, Advice> =
  | ([R] extends [Record<Method, AnyFunction>] ? never : unknown)
  | Probe
  | (Record<Method, Probe> & Advice);

/** What `R` fits unless it is an Observable. */
export type Eager<R, Probe> = Without<
  R,
  Probe,
  'subscribe',
  { pipe: ['An Observable cannot be awaited: use firstValueFrom, or bedeck/rxjs'] }
>;

/** A function whose result can be awaited: anything but an Observable. */
export type Task<This, A extends unknown[], R, Probe> = Fn<This, A, R & Eager<R, Probe>>;

/** A decorator, legacy and standard, for members of `This` whose descriptor fits `Descriptor`. */
export interface MemberDecorator<This, Descriptor> {
  /** Legacy, on a method, getter or setter. */
  (target: Target<This>, member: Member, descriptor: Descriptor): void;
  /** Legacy, on a field. */
  <Self extends Target<NoInfer<This>>, Name extends Member | object, Rest extends unknown[]>(
    target: Self,
    field: NoInfer<FieldName<Self, Name, Descriptor>> | Hint<Name>,
    ...none: OnlyIf<[Name, Rest], [Member, [undefined?]], Rest>
  ): void;
  /** Never called. It makes this a subtype of `MethodDecorator`, so that a union of the two can be called. */
  <Rest extends never[]>(
    ...none: IfErased<Rest, [Rest, Rest, Rest], [never, never, never, never]>
  ): void;
  /** Standard. */
  <Value, Given, Rest extends []>(
    value: Value,
    context: (ContextOf<This, Descriptor> & IfErased<Rest, Member, unknown>) | Hint<Given>,
    ...none: IfErased<Rest, [Rest], OnlyIf<Given, object>>
  ): void | NoInfer<Replacement<Value, Descriptor>>;
}

/** A decorator for hooks. Beside methods, it takes getters and setters; `Got` is a getter's type. */
export type HookDecorator<
  This = unknown,
  A extends unknown[] = never,
  R = unknown,
  Got = never,
> = MemberDecorator<This, MethodDescriptor<A, R> | AccessorDescriptor<A, R, Got>>;

/** A decorator for methods of `This` that take `A` and return `R`. */
// An interface of its own, so that a decorator which also takes getters is assignable to it.
// eslint-disable-next-line @typescript-eslint/no-empty-object-type
export interface Decorator<
  This = unknown,
  A extends unknown[] = never,
  R = unknown,
> extends MemberDecorator<This, MethodDescriptor<A, R>> {}

/** Stands beside a promise type, for the compiler to show when a method returns something else. */
export type Advice = 'a promise (for an Observable, use firstValueFrom or bedeck/rxjs)';

/** A decorator for methods of `This` that take `A` and return a promise of `V`. */
export type AsyncDecorator<This = unknown, A extends unknown[] = never, V = unknown> = Decorator<
  This,
  A,
  PromiseLike<V> | Advice
>;

/** A decorator for methods that it runs later, so that they can return nothing but a promise. */
export type DeferringDecorator<
  This = unknown,
  A extends unknown[] = never,
  V = unknown,
> = Decorator<This, A, void | PromiseLike<V>>;

/** A decorator, legacy and standard, for a class or any of its members. */
export interface UniversalDecorator {
  (value: unknown, context: { readonly kind: string }): void;
  (target: unknown, member?: Member, descriptor?: PropertyDescriptor | number): void;
}

/** A decorator, legacy and standard, for fields of `This`. */
export interface FieldDecoratorOf<This> {
  (value: unknown, context: Context<This, 'field' | 'accessor'>): void;
  (target: Target<This>, member: Member): void;
}

/** A decorator, legacy and standard, for fields. */
// Named as TypeScript's legacy one is, which it takes the place of in signatures and their errors.
// eslint-disable-next-line @typescript-eslint/no-empty-object-type
export interface PropertyDecorator extends FieldDecoratorOf<unknown> {}

/** The arguments of a standard decorator of a field, for the overload of a bare form. */
export type FieldArguments = [value: unknown, context: Context<unknown, 'field' | 'accessor'>];

/** A decorator, legacy and standard, for getters. */
export interface GetterDecorator {
  (value: unknown, context: Context<unknown, 'getter'>): void;
  (target: object, member: Member, descriptor?: PropertyDescriptor): void;
}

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
