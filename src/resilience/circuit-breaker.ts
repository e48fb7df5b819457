import { PendingCalls } from '../core/call/pending-calls.js';
import type { Call } from '../core/call/call.js';
import { type Behaviour, decorator, functionForm } from '../core/decorate/behaviour.js';
import { CircuitOpenError } from '../core/errors/circuit-open.js';
import { emit } from '../core/events.js';
import type { Invoke, Layer } from '../core/decorate/layer.js';
import { COUNT, DURATION, FUNCTION, SCOPE } from '../core/decorate/options.js';
import { refuseObservables, isFailure, rejectOnThrow } from '../core/call/promises.js';
import { keepState, type Stats } from '../core/states.js';
import type {
  AsyncDecorator,
  AsyncDescriptor,
  AsyncFn,
  KeyOptions,
  Member,
  Task,
} from '../core/types.js';
import { wasTurnedAway } from '../lanes/refusals.js';
import { Lane, Lanes } from '../lanes/lanes.js';
import { ignoreArguments, keyedBy } from '../keys/table.js';
import { isSelfInflicted, isTransient, type WhenOptions } from './failures.js';

/** The options of `@CircuitBreaker`. */
export interface CircuitBreakerOptions<This = unknown, A extends unknown[] = never>
  extends KeyOptions<This, A>, WhenOptions<This> {
  /** How many failures in a row open the circuit. Default 5. */
  failures?: number;
  /** How long it stays open before one call is let through. Default 10,000. */
  resetAfter?: number;
}

class Circuit extends Lane {
  failures = 0;
  /** Set while it is open. */
  openedAt: number | undefined = undefined;
  /** Counts the times it opened. The outcome of a call from before that is old news. */
  era = 0;
  probe: Call | undefined = undefined;
  calls = 0;
}

class Breaker extends PendingCalls {
  readonly circuits = new Lanes(this.layer.label, () => new Circuit());
  refused = 0;

  release(circuit: Circuit): void {
    if (--circuit.calls === 0) this.circuits.rest(circuit, circuit.failures ? Infinity : undefined);
  }

  override stats(): Partial<Stats> {
    const all = this.circuits.all();
    const open = all.filter(({ openedAt }) => openedAt !== undefined).length;
    return { ...super.stats(), open, refused: this.refused, keys: all.length };
  }
}

function breaking(
  layer: Layer,
  options: CircuitBreakerOptions<unknown, unknown[]>,
  below: Invoke,
): Invoke {
  const { failures = 5, resetAfter = 10_000 } = options;
  const next = refuseObservables(layer, below);
  const partsOf = keyedBy(options, ignoreArguments);
  const breakerOf = keepState(layer, () => new Breaker(layer));

  /** The error for a call that may not pass. The first call after `resetAfter` becomes the probe. */
  function admit(circuit: Circuit, call: Call): Error | undefined {
    if (circuit.openedAt === undefined) return undefined;
    // A clock that was put back must not keep the circuit open for longer.
    const now = Date.now();
    circuit.openedAt = Math.min(circuit.openedAt, now);
    const retryAfter = Math.max(circuit.openedAt + resetAfter - now, 0);
    if (retryAfter || circuit.probe) {
      return new CircuitOpenError(`${layer.label}: the circuit is open.`, retryAfter);
    }
    circuit.probe = call;
    emit(layer, 'half-open');
    return undefined;
  }

  function succeed(circuit: Circuit): void {
    circuit.failures = 0;
    if (circuit.openedAt === undefined) return;
    circuit.openedAt = undefined;
    emit(layer, 'close');
  }

  function fail(circuit: Circuit, error: unknown): void {
    if (++circuit.failures < failures) return;
    circuit.openedAt = Date.now();
    circuit.era++;
    emit(layer, 'open', { error });
  }

  function run(circuit: Circuit, call: Call, self: unknown, args: unknown[]): void {
    const { era } = circuit;
    const onValue = (value: unknown): void => {
      if (circuit.era === era) succeed(circuit);
      call.resolve(value);
    };
    const onError = (error: unknown): void => {
      // A call that a queue or a limit turned away never reached the service.
      if (circuit.era !== era || (!options.when && wasTurnedAway(error))) return call.reject(error);
      if (isTransient(layer, self, error)) fail(circuit, error);
      // A probe that gets a 404 has still shown that the service answers.
      else if (circuit.probe === call && isFailure(layer, error) && !isSelfInflicted(error)) {
        succeed(circuit);
      }
      call.reject(error);
    };
    call.perform(next, self, args, onValue, onError);
  }

  return rejectOnThrow((self, args, parent) => {
    if (parent?.reason) throw parent.reason;
    const breaker = breakerOf(self);
    const circuit = breaker.circuits.take(partsOf(self, args));
    const call = breaker.open(self, parent);
    circuit.calls++;
    call.onClose = () => {
      if (circuit.probe === call) circuit.probe = undefined;
      breaker.release(circuit);
    };
    const error = admit(circuit, call);
    if (error) {
      breaker.refused++;
      emit(layer, 'refuse', { error });
      call.reject(error);
    } else {
      run(circuit, call, self, args);
    }
    return call.promise;
  });
}

const CIRCUIT_BREAKER: Behaviour<CircuitBreakerOptions<unknown, unknown[]>> = {
  name: 'CircuitBreaker',
  rules: { failures: COUNT, resetAfter: DURATION, when: FUNCTION, key: FUNCTION, scope: SCOPE },
  build: breaking,
};

/** After failures in a row, refuses calls with a `CircuitOpenError` until one probe succeeds. */
export function CircuitBreaker(target: object, member: Member, descriptor: AsyncDescriptor): void;
/** After failures in a row, refuses calls with a `CircuitOpenError` until one probe succeeds. */
export function CircuitBreaker<This, A extends unknown[] = never>(
  options?: CircuitBreakerOptions<This, A>,
): AsyncDecorator<This, A>;
export function CircuitBreaker(...input: unknown[]): unknown {
  return decorator(CIRCUIT_BREAKER, input);
}

/** The function form of `@CircuitBreaker`. */
export function circuitBreaker<This, A extends unknown[], R>(
  fn: Task<This, A, R>,
  options?: NoInfer<CircuitBreakerOptions<This, A>>,
): AsyncFn<This, A, R> {
  return functionForm(CIRCUIT_BREAKER, fn, options);
}
