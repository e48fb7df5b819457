import { trySync } from '../core/call/callbacks.js';
import type { Layer } from '../core/decorate/layer.js';
import { numberFrom } from '../core/decorate/settings.js';
import { hasMethod, isObject } from '../core/values.js';
import { warn } from '../core/warnings.js';

/** How long `@Retry` waits between attempts. */
export interface DelayOptions<This = unknown, N = number> {
  /**
   * The wait after the first failure. Default 100. A function gives each wait as it is, from the
   * failed attempt's number and error, or returns `undefined` for the usual backoff.
   */
  delay?:
    | number
    | {
        delay(this: This, attempt: number, error: unknown): number | Spelled<N> | undefined;
      }['delay'];
  /** What each wait is multiplied by for the next. Default 2. */
  factor?: N;
  /** The longest wait. Default: no limit, but a minute for `Retry-After`. */
  maxDelay?: N;
  /** Shortens each wait by up to half, at random, so that callers spread out. Default `true`. */
  jitter?: boolean;
}

/** Text that spells a number is taken wherever settings are. */
type Spelled<N> = [N] extends [number] ? never : string;

const DEFAULT_DELAY = 100;
const MAX_RETRY_AFTER = 60_000;

function headerOf(holder: unknown): unknown {
  const headers = (holder as { headers?: unknown } | undefined)?.headers;
  if (hasMethod(headers, 'get')) return (headers as Headers).get('retry-after');
  if (!isObject(headers)) return undefined;
  return Object.entries(headers).find(([name]) => name.toLowerCase() === 'retry-after')?.[1];
}

/** The wait that a response asks for, by itself or on an error. */
function retryAfter(failure: unknown): number | undefined {
  const response = (failure as { response?: unknown } | undefined)?.response;
  const text = String([headerOf(failure) ?? headerOf(response)].flat()[0] ?? '').trim();
  if (/^\d+(\.\d+)?$/.test(text)) return Math.ceil(Number(text) * 1000);
  // `Date.parse` would make a date of almost anything. An HTTP date is in GMT, whether it says so or not.
  if (!/\d:\d\d:\d\d/.test(text)) return undefined;
  const date = Date.parse(/ \d{4}$/.test(text) ? `${text} GMT` : text);
  return Number.isNaN(date) ? undefined : Math.max(date - Date.now(), 0);
}

/** The wait after a failed attempt, or `undefined` if the service asks for too long a one. */
export function delayAfter(
  layer: Layer,
  { delay = DEFAULT_DELAY, factor = 2, maxDelay, jitter = true }: DelayOptions,
  self: unknown,
  attempt: number,
  failure: unknown,
): number | undefined {
  const longest = maxDelay ?? Infinity;
  if (typeof delay === 'function') {
    const given = numberFrom(trySync(layer, delay, self, [attempt, failure]));
    // `Number(header)` is `NaN` where there is no header.
    if (typeof given === 'number' && !Number.isNaN(given)) {
      return Math.min(Math.max(given, 0), longest);
    }
    if (given) {
      const problem = 'delay gave no number, so the usual backoff was used';
      warn(layer, 'delay', `${problem}; return milliseconds, or undefined`);
    }
  } else {
    const asked = retryAfter(failure);
    if (asked !== undefined) return asked > (maxDelay ?? MAX_RETRY_AFTER) ? undefined : asked;
  }
  const first = typeof delay === 'number' ? delay : DEFAULT_DELAY;
  const wait = first && Math.min(first * factor ** (attempt - 1), longest);
  return jitter ? Math.ceil(wait * (1 - Math.random() / 2)) : wait;
}
