import type { Call } from '../../core/call/call.js';
import type { PendingCalls } from '../../core/call/pending-calls.js';
import type { Run } from '../../core/call/run.js';
import type { CloneOptions } from '../../core/call/sharing.js';
import type { Invoke, Layer } from '../../core/decorate/layer.js';
import type { Fn } from '../../core/types.js';
import type { Key } from '../../keys/tokens.js';
import type { LocalOptions, Tags, Ttl } from '../options.js';

/** A cache's numbers, as they are for one owner. */
export interface CacheSettings {
  readonly max: number;
  readonly stale: number;
  readonly staleIfError: number;
  /** The rest is for a remote store. Times are whole milliseconds. */
  readonly lease: number;
  readonly maxWait: number;
  readonly local: LocalOptions | undefined;
}

/** What the caches of one member, or of all members that give one name, have in common. */
export interface CacheGroup {
  readonly layers: Layer[];
  /** The epoch at which they were last cleared together, or `0`. */
  clearedAt: number;
  /** Whether the method has returned a promise, once it has returned anything. */
  isAsync?: boolean;
}

/** The `tags` option of one layer. */
export interface TagSource {
  readonly layer: Layer;
  readonly tags: Tags<unknown, unknown[]>;
}

/** All that an engine needs to know of a member's options, checked and with defaults. */
export interface CachePolicy extends CloneOptions {
  readonly layer: Layer;
  /** Calls what lies beneath. */
  readonly next: Invoke;
  readonly group: CacheGroup;
  /** Whether several instances use one engine. */
  readonly shared: boolean;
  readonly ttl: Ttl<unknown, unknown, unknown>;
  readonly keepIf: Fn<unknown, [unknown]> | undefined;
  /** Its own tags, and those of the caches that it is stacked with. */
  readonly tagSources: TagSource[];
  readonly namespace: string | undefined;
  readonly version: string | undefined;
  /** It throws if a function of the instance gives a bad value. */
  readonly settingsOf: (self: unknown) => CacheSettings;
  /** Whether the program has partitions, and this member keeps to them. */
  readonly isPartitioned: () => boolean;
}

/** A call, or a verb of `control`, that has come through the entrance. */
export interface Request {
  readonly policy: CachePolicy;
  readonly self: unknown;
  readonly args: unknown[];
  /** The key, without the partition. */
  readonly key: Key;
  readonly partition: unknown;
  /** Whether it must neither read, join nor write. */
  readonly bypassed: boolean;
  /** Set by `tagsOf`, when they are first needed. */
  tags: readonly string[] | undefined;
}

/** One owner's results and pending runs, wherever they are kept. */
export interface Engine extends PendingCalls {
  answer(request: Request, parent: Run | undefined): unknown;
  /** Answers a call that must neither read, join nor write. */
  bypass(request: Request, parent: Run | undefined): unknown;
  /** Runs now, and replaces the result only on success. */
  refresh(request: Request): unknown;
  /** May give the promise of a store. So may `invalidate` and `clear`. */
  set(request: Request, value: unknown): unknown;
  /** Outside any partition, it reaches all of them. */
  invalidate(request: Request): unknown;
  clear(): unknown;
  peek(request: Request): { result: unknown } | undefined;
  /** The run that is pending, a refresh included. */
  pendingRun(request: Request): Call | undefined;
}
