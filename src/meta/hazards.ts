import type { Layer } from '../core/layer.js';

/** An order of two decorators that seldom does what was meant. */
interface Hazard {
  readonly upper: readonly string[];
  readonly lower: readonly string[];
  readonly effect: string;
}

const KEEPING = ['Memoize', 'MemoizeAsync', 'PromiseCache', 'Once', 'Lazy', 'ObservableCache'];
const SHARING = [...KEEPING, 'SingleFlight', 'PromiseOnce'];
const GUARDS = ['Before', 'BeforeAsync', 'Validate'];

const HAZARDS: readonly Hazard[] = [
  { upper: SHARING, lower: GUARDS, effect: 'a hit skips the guard' },
  { upper: KEEPING, lower: ['Invalidates'], effect: 'a hit skips the write and the invalidation' },
];

/** Warnings about one member's stack, which is given outermost first. */
export function hazardsOf(stack: Layer[]): string[] {
  return stack.flatMap(({ name: upper }, index) =>
    stack
      .slice(index + 1)
      .flatMap(({ name: lower }) =>
        HAZARDS.filter(
          (hazard) => hazard.upper.includes(upper) && hazard.lower.includes(lower),
        ).map(({ effect }) => `@${lower} is beneath @${upper}, so ${effect}. Move it above.`),
      ),
  );
}
