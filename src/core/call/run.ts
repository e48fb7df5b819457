import { type Linked, List } from '../list.js';
import { shared } from '../shared.js';
import { isPromise, isThenable } from '../values.js';
import { type CallbackList, callEach } from './callback-list.js';

/** Joins a run to one above it, until the work of the lower one has really ended. */
interface Link extends Linked<Link> {
  readonly parent: Run;
  readonly child: Run;
  /** Whether the parent counts among the child's callers. */
  waiting: boolean;
}

/** Hears what a run gave. It is `late` if nobody waited for that run any longer. */
type ResultListener = (result: unknown, late: boolean) => void;

const aborting = /* @__PURE__ */ shared('aborting', () => ({
  /** Set during `abortTogether`: the signals that have yet to fire. */
  signals: undefined as (() => void)[] | undefined,
}));

/** Whether a promise has nothing, such as a `cancel`, that one derived from it would lack. */
function isBarePromise(value: unknown): value is Promise<unknown> {
  return isPromise(value) && value.constructor.name === 'Promise' && !Object.keys(value).length;
}

/** Fires signals only once `abort` is done, so that a call made by a listener is not caught in it. */
export function abortTogether(abort: () => void): void {
  if (aborting.signals) return abort();
  const signals: (() => void)[] = (aborting.signals = []);
  try {
    abort();
  } finally {
    aborting.signals = undefined;
    for (const fire of signals) fire();
  }
}

/**
 * One layer's work on a call, linked to the runs above that wait for it and the runs beneath that
 * work for it. Giving up travels down these links, and the real end of the work travels up.
 */
export class Run {
  /** Whether anybody can still use its outcome. */
  open = true;
  /** Whether it was given up on, and why. */
  aborted = false;
  reason: unknown = undefined;
  /** How many still wait for it. */
  callers = 0;

  protected parents: Link[] | undefined = undefined;
  private children: List<Link> | undefined = undefined;
  private controller: AbortController | undefined = undefined;
  /** One for being open, and one for each piece of unfinished work. */
  private holds = 1;
  private idleListeners: CallbackList | undefined = undefined;
  private resultListeners: ResultListener[] | undefined = undefined;

  /** A bare run only observes: those beneath it still count as called directly. */
  get canGiveUp(): boolean {
    return false;
  }

  /** Created on demand: an `AbortController` costs more than the rest of a call. */
  get signal(): AbortSignal {
    if (!this.controller) {
      this.controller = new AbortController();
      if (this.aborted) this.controller.abort(this.reason);
    }
    return this.controller.signal;
  }

  /** Whether a run beneath may still answer. */
  get hasOpenChild(): boolean {
    for (let link = this.children?.last; link; link = link.previous) {
      if (link.child.open) return true;
    }
    return false;
  }

  /** Whether a run above still waits for it. */
  get hasOpenParent(): boolean {
    return !!this.parents?.some(({ parent, waiting }) => waiting && parent.open);
  }

  /** Links it beneath `parent`, and says whether that now counts as one of its callers. */
  addParent(parent: Run): boolean {
    if (parent.aborted) {
      this.callers++;
      this.removeCaller(parent.reason);
      return true;
    }
    // A hook may go on to the method after the run above has ended.
    if (!parent.holds) return false;
    const waiting = parent.canGiveUp;
    const link = { parent, child: this, waiting, previous: undefined, next: undefined };
    (parent.children ??= new List()).push(link);
    parent.holds++;
    if (this.parents) this.parents.push(link);
    else this.parents = [link];
    if (waiting) this.callers++;
    return waiting;
  }

  /** One caller gives up. The last to do so aborts the run. */
  removeCaller(reason: unknown): void {
    if (--this.callers === 0) this.abort(reason);
  }

  /** Gives up on the runs beneath, and fires the signal. */
  abort(reason: unknown): void {
    this.aborted = true;
    this.reason = reason;
    abortTogether(() => {
      this.abortChildren(reason);
      const { controller } = this;
      if (controller) aborting.signals!.push(() => controller.abort(reason));
    });
  }

  /** Gives up on the runs beneath. Those that have other callers go on. */
  abortChildren(reason: unknown): void {
    for (const link of this.children?.items() ?? []) {
      if (!link.waiting) continue;
      link.waiting = false;
      link.child.removeCaller(reason);
    }
  }

  /** Calls back once it has closed and all work beneath it has really ended. Last added, first called. */
  whenIdle(listener: () => void): void {
    if (this.holds) this.idleListeners = { callback: listener, rest: this.idleListeners };
    else listener();
  }

  /** Counts the work beneath a closed run as ended, where the runtime has discarded it. */
  forgetWork(): void {
    while (this.holds > 0) this.release();
  }

  /** Calls back for each run beneath that succeeds, even if its result reaches nobody. */
  onResultBeneath(listener: ResultListener): void {
    (this.resultListeners ??= []).push(listener);
  }

  /** It, and every run above it. */
  lineage(): Set<Run> {
    // Items added to a set are visited by the loop over it, each once.
    const runs = new Set<Run>([this]);
    for (const run of runs) for (const { parent } of run.parents ?? []) runs.add(parent);
    return runs;
  }

  /** Counts what the method returned as work beneath it, where no layer between has a run for that. */
  track(result: unknown, announces: boolean | undefined): unknown {
    const succeed = (value: unknown): unknown => {
      if (announces) this.announceResult(value, true);
      return value;
    };
    if (!isThenable(result)) return succeed(result);
    // A hook may go on to the method after this run has ended.
    if (!this.holds || !isBarePromise(result)) return result;
    this.hold();
    return result.then(
      (value) => (succeed(value), this.release(), value),
      (error: unknown) => {
        this.release();
        throw error;
      },
    );
  }

  /** Tells the runs above of a result, and this one too if the result is of work `beneath` it. */
  protected announceResult(result: unknown, beneath: boolean): void {
    for (const run of this.lineage()) {
      if (run === this && !beneath) continue;
      for (const listener of run.resultListeners ?? []) listener(result, !this.open);
    }
  }

  /** Counts as unfinished work until `release`. */
  protected hold(): void {
    this.holds++;
  }

  protected release(): void {
    if (--this.holds !== 0) return;
    const { idleListeners, parents } = this;
    this.idleListeners = this.resultListeners = this.parents = undefined;
    callEach(idleListeners);
    if (!parents) return;
    for (const link of parents) {
      link.parent.children!.remove(link);
      link.parent.release();
    }
  }
}
