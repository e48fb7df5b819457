import { type Behaviour, decorator, functionForm } from '../core/decorate.js';
import type { Member, MemberDecorator, ScopeOptions } from '../core/types.js';
import { ONCE } from './once.js';

const LAZY: Behaviour<ScopeOptions> = { ...ONCE, name: 'Lazy', on: ['getter'] };

/** Computes a getter once for each instance, when it is first read. */
export function Lazy(target: object, member: Member, descriptor: PropertyDescriptor): void;
/** Computes a getter once for each instance, when it is first read. */
export function Lazy(options?: ScopeOptions): MemberDecorator<unknown, PropertyDescriptor>;
export function Lazy(...input: unknown[]): unknown {
  return decorator(LAZY, input);
}

/** The function form of `@Lazy`: a function that computes its value when first called. */
export function lazy<R>(compute: () => R): () => R {
  return functionForm(LAZY, compute);
}
