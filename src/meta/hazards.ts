import { type Layer, stackOf } from '../core/decorate/layer.js';
import type { Meta } from './read.js';

/** An order of two decorators that seldom does what was meant. */
interface Hazard {
  readonly upper: readonly string[];
  readonly lower: readonly string[];
  readonly effect: string;
  /** It is harmless if the upper decorator is also beneath the lower one. */
  readonly unlessRepeated?: boolean;
  /** It is harmless unless one of these is beneath the lower one. */
  readonly onlyAbove?: readonly string[];
  /** It is harmless unless the lower one has this option. */
  readonly onlyWith?: string;
}

const KEEPING = ['Memoize', 'MemoizeAsync', 'PromiseCache', 'Once', 'Lazy', 'ObservableCache'];
const SHARING = [...KEEPING, 'SingleFlight', 'PromiseOnce'];
const GUARDS = ['Before', 'BeforeAsync', 'Validate'];
const LOCKS = ['Mutex', 'Concurrency'];
const SUPERSEDING = ['Debounce', 'Throttle', 'Latest'];

const HAZARDS: readonly Hazard[] = [
  { upper: ['Debounce', 'Throttle', 'Batch'], lower: GUARDS, effect: 'only one caller is checked' },
  { upper: KEEPING, lower: ['Fallback'], effect: 'the fallback value is kept' },
  {
    upper: ['Retry', 'Hedge', 'CircuitBreaker'],
    lower: ['Fallback'],
    effect: 'failures are hidden',
  },
  {
    upper: ['Timeout'],
    lower: ['CircuitBreaker'],
    effect: 'timeouts do not open the circuit',
    unlessRepeated: true,
  },
  {
    upper: ['RateLimit'],
    lower: LOCKS,
    effect: 'queued calls start in a burst',
  },
  { upper: ['CircuitBreaker'], lower: ['Batch'], effect: 'one failure counts for each caller' },
  { upper: ['RateLimit'], lower: ['Retry', 'Hedge'], effect: 'retries are not limited' },
  {
    upper: ['Timeout'],
    lower: SHARING,
    effect: 'steady calls keep one hung run alive',
    unlessRepeated: true,
  },
  { upper: SHARING, lower: ['Abortable'], effect: "one caller's signal aborts the run for all" },
  { upper: LOCKS, lower: ['Hedge'], effect: 'several runs hold one slot' },
  { upper: LOCKS, lower: ['Batch'], onlyWith: 'maxSize', effect: 'several runs hold one slot' },
  { upper: LOCKS, lower: KEEPING, onlyWith: 'stale', effect: 'a refresh runs without a slot' },
  {
    upper: LOCKS,
    lower: ['Retry'],
    onlyAbove: ['Timeout'],
    effect: 'an attempt that timed out runs on beside the next',
  },
  { upper: SHARING, lower: GUARDS, effect: 'a hit skips the guard' },
  { upper: KEEPING, lower: ['Invalidates'], effect: 'a hit skips the write and the invalidation' },
];

function orderHazards({ name: upper }: Layer, { name: lower, below, options }: Layer): string[] {
  const beneath = stackOf(below).map(({ name }) => name);
  return HAZARDS.filter((each) => each.upper.includes(upper) && each.lower.includes(lower))
    .filter(({ unlessRepeated }) => !(unlessRepeated && beneath.includes(upper)))
    .filter(({ onlyAbove }) => onlyAbove?.some((name) => beneath.includes(name)) ?? true)
    .filter(({ onlyWith }) => !onlyWith || (options as Meta)[onlyWith])
    .map(({ effect }) => `@${lower} is beneath @${upper}, so ${effect}. Move it above.`);
}

function sharingHazards({ name, options, wrapper }: Layer): string[] {
  if (!SUPERSEDING.includes(name) || !wrapper?.length) return [];
  const { key, trailing, superseded = name === 'Latest' ? 'reject' : 'share' } = options as Meta;
  return !key && (superseded === 'share' || trailing === false)
    ? [`@${name} has no key, so a caller can get the result of another's arguments. Add a key.`]
    : [];
}

/** Warnings about one member's stack, which is given outermost first. */
export function hazardsOf(stack: Layer[]): string[] {
  return stack.flatMap((upper, index) => [
    ...sharingHazards(upper),
    ...stack.slice(index + 1).flatMap((lower) => orderHazards(upper, lower)),
  ]);
}
