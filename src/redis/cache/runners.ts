import type { Request } from '../../cache/engine/policy.js';

/** Who in this process is running under the lease on each key. */
export class Runners {
  private readonly requests = new Map<string, Request>();

  /** Returns the function that removes it. */
  add(key: string, request: Request): () => void {
    this.requests.set(key, request);
    return () => this.requests.get(key) === request && this.requests.delete(key);
  }

  has(key: string): boolean {
    return this.requests.has(key);
  }

  /** Whether a request comes through `super` from an override, which would otherwise wait for itself. */
  isSuperCall(key: string, { policy, self }: Request): boolean {
    const runner = this.requests.size ? this.requests.get(key) : undefined;
    if (!runner || runner.self !== self) return false;
    const { member, target } = policy.layer;
    const override = runner.policy.layer;
    return (
      override.member === member &&
      !!target &&
      Object.prototype.isPrototypeOf.call(target, override.target!)
    );
  }
}
