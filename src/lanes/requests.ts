import type { Call } from '../core/call/call.js';
import { now, setTimer } from '../core/call/clock.js';
import { dropError } from '../core/call/drops.js';
import { noop } from '../core/values.js';
import { warn } from '../core/warnings.js';
import { workerd } from '../core/workerd.js';

// On workerd, requests share module state and nothing else. I/O and timers belong to the request that
// began them, and go without notice when it ends. A request with neither is cancelled as hung.

/** How often requests are checked, in milliseconds. */
const CHECK_INTERVAL = 100;
/** A request has ended if it had no heartbeat for so many checks. A busy isolate delays both alike. */
const MAX_MISSED = 10;
/** How often a request looks for work, where no promise can wake it. */
const POLL_INTERVAL = 10;

const requests = /* @__PURE__ */ new Set<WorkerRequest>();
/** workerd does not say which request is running, but it stays the same until microtasks have run. */
let current: WorkerRequest | undefined;
let checkedAt = -Infinity;

/** A request on workerd, as long as it has calls in queues. Its heartbeat keeps it from counting as hung. */
export class WorkerRequest {
  private readonly calls = new Set<Call>();
  private readonly tasks: (() => void)[] = [];
  private missed = 0;
  private wake = noop;
  private stopHeartbeat = noop;

  /** Follows a call until its work has ended. Gives nothing in the global scope, which is no request. */
  static follow(call: Call): WorkerRequest | undefined {
    WorkerRequest.check();
    current ??= WorkerRequest.open();
    const request = current;
    request?.calls.add(call);
    call.whenIdle(() => request?.remove(call));
    return request;
  }

  private static open(): WorkerRequest | undefined {
    const request = new WorkerRequest();
    try {
      request.scheduleHeartbeat();
    } catch {
      // The global scope forbids timers.
      return undefined;
    }
    request.listen();
    requests.add(request);
    void Promise.resolve().then(() => (current = undefined));
    return request;
  }

  private static check(): void {
    if (now() < checkedAt + CHECK_INTERVAL) return;
    checkedAt = now();
    const ended = [...requests].filter((request) => ++request.missed > MAX_MISSED);
    // One of them may hand its turn to another, which must not be woken.
    for (const request of ended) request.wake = noop;
    for (const request of ended) request.dropCalls();
  }

  /** Gives a function that any request may call, to have `task` run in this one and in this async context. */
  bind(task: () => void): () => void {
    let start = noop;
    void new Promise<void>((resolve) => (start = resolve)).then(task);
    return () => this.post(start);
  }

  /** Sets a timer that belongs to this request, whichever is running. */
  setTimer(callback: () => void, ms: number): () => void {
    const dueAt = now() + ms;
    let stop = noop;
    this.post(() => (stop = setTimer(callback, Math.max(dueAt - now(), 0))));
    return () => this.post(() => stop());
  }

  private post(task: () => void): void {
    this.tasks.push(task);
    this.wake();
  }

  private runTasks(): void {
    for (const task of this.tasks.splice(0)) task();
  }

  private listen(): void {
    if (!workerd!.resumesRequests) return;
    void new Promise<void>((resolve) => (this.wake = resolve)).then(() => {
      this.listen();
      this.runTasks();
    });
  }

  private scheduleHeartbeat(): void {
    const beat = (): void => {
      this.runTasks();
      if (!this.calls.size) return;
      this.missed = 0;
      this.scheduleHeartbeat();
      WorkerRequest.check();
    };
    this.stopHeartbeat = setTimer(beat, workerd!.resumesRequests ? CHECK_INTERVAL : POLL_INTERVAL);
  }

  private remove(call: Call): void {
    this.calls.delete(call);
    // Work ends in its own request, so a turn that it freed for this one need not wait for a poll.
    if (!call.aborted) this.runTasks();
    if (this.calls.size) return;
    this.stopHeartbeat();
    requests.delete(this);
    if (current === this) current = undefined;
  }

  private dropCalls(): void {
    for (const call of this.calls) {
      const { layer } = call;
      const advice = 'await it, or pass its promise to ctx.waitUntil (docs/runtimes.md)';
      warn(layer, 'request ended', `a request ended before its call did; ${advice}`);
      call.abandon(dropError([layer], 'left by its request'));
      call.forgetWork();
    }
  }
}
