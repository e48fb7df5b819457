import type { Call } from '../core/call/call.js';
import { PendingCalls } from '../core/call/pending-calls.js';
import { isFailure, refuseObservables } from '../core/call/promises.js';
import { withCall } from '../core/call/with-call.js';
import { type Behaviour, decorator, functionForm } from '../core/decorate/behaviour.js';
import type { Invoke, Layer } from '../core/decorate/layer.js';
import { COUNT, DURATION, FUNCTION, misuse, PERIOD, SCOPE } from '../core/decorate/options.js';
import { type Setting, setting, settingsFor } from '../core/decorate/settings.js';
import { CircuitOpenError } from '../core/errors/circuit-open.js';
import { emit } from '../core/events.js';
import { resettables } from '../core/resettable.js';
import type { Stats } from '../core/state.js';
import type { AsyncDecorator, AsyncFn, KeyOptions, Task } from '../core/types.js';
import { ignoreArguments, keyFor } from '../keys/key.js';
import { Lanes } from '../lanes/lanes.js';
import { isRefusal } from '../lanes/refusals.js';
import { Circuit } from './circuit.js';
import { type CounterOptions, createCounter, type Verdict } from './failure-counters.js';
import { type FailureOptions, isBadResult, isTransient, wasStoppedHere } from './failures.js';

/** The options of `@CircuitBreaker`. */
export interface CircuitBreakerOptions<
  This = unknown,
  A extends unknown[] = never,
  V = unknown,
  N = number,
>
  extends KeyOptions<This, A>, FailureOptions<This, V>, CounterOptions<N> {
  /** How long it stays open before one call is let through. Default 10,000. */
  resetAfter?: N;
}

type Options = CircuitBreakerOptions<unknown, unknown[], unknown, Setting>;

/** One owner's circuits. */
class Circuits extends PendingCalls {
  readonly lanes = new Lanes<Circuit>(this.layer);
  isolated = false;

  isolate(): void {
    if (this.isolated) return;
    this.isolated = true;
    resettables.add(this);
    emit(this.layer, 'open');
  }

  reset(): void {
    const { isolated } = this;
    this.isolated = false;
    for (const circuit of this.lanes.all()) circuit.reset();
    this.lanes.deleteIdle();
    if (isolated) emit(this.layer, 'close');
  }

  override stats(): Partial<Stats> {
    const all = this.lanes.all();
    const open = this.isolated ? all.length || 1 : all.filter(({ isOpen }) => isOpen).length;
    return { pending: this.calls.size, open, ...this.counts, keys: all.length };
  }
}

function breakCircuits(layer: Layer, options: Options, below: Invoke): Invoke {
  if (options.rate === undefined && (options.minimum ?? options.window)) {
    misuse(layer, 'minimum and window need a rate; add one');
  }
  const next = refuseObservables(layer, below);
  const keyOf = keyFor(layer, options, ignoreArguments);
  const settingsOf = settingsFor(layer, options);

  function start(call: Call, args: unknown[], circuits: Circuits): void {
    const settings = settingsOf(call.self);
    const { resetAfter = 10_000 } = settings;
    const { lanes } = circuits;
    const circuit = lanes.take(
      keyOf(call.self, args),
      () => new Circuit(layer, () => createCounter(settings)),
    );
    circuit.calls++;
    call.addCleanUp(() => {
      const until = circuit.remembersUntil;
      if (until !== undefined) resettables.add(circuits);
      if (--circuit.calls === 0) lanes.release(circuit, until);
    });

    const retryAfter = circuits.isolated ? resetAfter : circuit.admit(call, resetAfter);
    if (!retryAfter && !circuits.isolated) return run(call, args, circuit);
    const error = new CircuitOpenError(`${layer.label}: the circuit is open.`, retryAfter);
    circuits.count('refused');
    emit(layer, 'refuse', { error });
    call.reject(error);
  }

  function run(call: Call, args: unknown[], circuit: Circuit): void {
    const { generation } = circuit;
    const record = (verdict: Verdict, details = {}): void => {
      if (circuit.generation === generation) circuit.record(call, verdict, details);
    };
    const onValue = (result: unknown): void =>
      call.andThen(isBadResult(call, options, result), (isBad) => {
        record(isBad ? 'failure' : 'success');
        call.resolve(result);
      });
    const onError = (error: unknown): void => {
      // A call that a queue or a limit refused never reached the service.
      const isMoot = circuit.generation !== generation || (!options.when && isRefusal(error));
      if (isMoot) return call.reject(error);
      call.andThen(isTransient(call, options, args, error), (counts) => {
        if (counts) record('failure', { error });
        else if (isFailure(layer, error) && !wasStoppedHere(call, args, error)) record('ignored');
        call.reject(error);
      });
    };
    call.execute(next, args, onValue, onError);
  }

  return withCall(layer, start, () => new Circuits(layer, { refused: 0 }));
}

const CIRCUIT_BREAKER: Behaviour<Options> = {
  name: 'CircuitBreaker',
  rules: {
    failures: setting(COUNT),
    rate: setting([
      'a share from 0 to below 1',
      (value) => typeof value === 'number' && value >= 0 && value < 1,
    ]),
    minimum: setting(COUNT),
    window: setting(PERIOD),
    resetAfter: setting(DURATION),
    when: FUNCTION,
    whenResult: FUNCTION,
    key: FUNCTION,
    scope: SCOPE,
  },
  build: breakCircuits,
};

/** While a service is failing, refuses calls with a `CircuitOpenError`, until a probe succeeds. */
export const CircuitBreaker: AsyncDecorator &
  (<This, A extends unknown[] = never, V = unknown>(
    options?: CircuitBreakerOptions<This, A, V, Setting<This>>,
  ) => AsyncDecorator<This, A, V>) = (...input: unknown[]) => decorator(CIRCUIT_BREAKER, input);

/** The function form of `@CircuitBreaker`. */
export function circuitBreaker<This, A extends unknown[], R, Probe = R>(
  fn: Task<This, A, R, Probe>,
  options?: NoInfer<CircuitBreakerOptions<This, A, Awaited<R>, Setting<This>>>,
): AsyncFn<This, A, R> {
  return functionForm(CIRCUIT_BREAKER, fn, options);
}
