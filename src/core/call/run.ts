/**
 * One layer's work on a call, linked to the runs above that wait for it and the runs beneath that
 * work for it. Giving up travels down these links, and the real end of the work travels up.
 */
export class Run {
  /** Whether anybody can still use its outcome. */
  open = true;
  /** Why it was given up on, if it was. */
  reason: Error | undefined = undefined;
  /** How many still wait for it. */
  callers = 0;
  /** Called once, when it has closed and all work beneath it has really ended. */
  onIdle: (() => void) | undefined = undefined;

  protected parents: Run[] | undefined = undefined;
  protected children: Run[] | undefined = undefined;
  private controller: AbortController | undefined = undefined;
  /** One for being open, and one for each piece of unfinished work. */
  private holds = 1;

  /** Created on demand: an `AbortController` costs more than the rest of a call. */
  get signal(): AbortSignal {
    this.controller ??= new AbortController();
    if (this.reason) this.controller.abort(this.reason);
    return this.controller.signal;
  }

  /** Makes `parent` one of those who wait for this run. */
  protected serve(parent: Run): void {
    this.callers++;
    if (parent.reason) return this.leave(parent.reason);
    parent.holds++;
    if (parent.children) parent.children.push(this);
    else parent.children = [this];
    if (this.parents) this.parents.push(parent);
    else this.parents = [parent];
  }

  /** One caller gives up. The last to do so aborts the run. */
  protected leave(reason: Error): void {
    if (--this.callers === 0) this.abort(reason);
  }

  /** Fires the signal, and gives up on the runs beneath. */
  abort(reason: Error): void {
    this.reason = reason;
    this.abortChildren(reason);
    this.controller?.abort(reason);
  }

  /** Gives up on the runs beneath. */
  abortChildren(reason: Error): void {
    for (const child of this.children?.slice() ?? []) child.leave(reason);
  }

  /** Counts as unfinished work until `release`. */
  hold(): void {
    this.holds++;
  }

  release(): void {
    if (--this.holds !== 0) return;
    this.onIdle?.();
    const { parents } = this;
    if (!parents) return;
    this.parents = undefined;
    for (const parent of parents) {
      const siblings = parent.children!;
      if (siblings.length === 1) parent.children = undefined;
      else siblings.splice(siblings.indexOf(this), 1);
      parent.release();
    }
  }
}
