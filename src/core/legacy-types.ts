import type { MethodDescriptor, Target } from './decorate/signatures.js';
import type { Advice, Member } from './types.js';

// These stay legacy types, as programs implement them with a function of three parameters.

/** A legacy decorator for methods of `This` that take `A` and return `R`. */
export interface Decorator<This = unknown, A extends unknown[] = never, R = unknown> {
  (target: Target<This>, member: Member, descriptor: MethodDescriptor<A, R>): void;
  /** Never called. An overloaded type is accepted as a `MethodDecorator`, as by `applyDecorators`. */
  (target: never, member: never, descriptor: never, unused: never): void;
}

/** A legacy decorator for methods of `This` that take `A` and return a promise of `V`. */
export type AsyncDecorator<This = unknown, A extends unknown[] = never, V = unknown> = Decorator<
  This,
  A,
  PromiseLike<V> | Advice
>;
