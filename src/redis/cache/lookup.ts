import { Call } from '../../core/call/call.js';
import { isDrop } from '../../core/call/drops.js';
import { StoreError } from '../../core/errors/store.js';
import { emit, report } from '../../core/events.js';
import type { Layer } from '../../core/decorate/layer.js';
import { noop } from '../../core/values.js';
import { graceOf, lifetimeOf } from '../../cache/engine/freshness.js';
import type { CacheSettings, Request } from '../../cache/engine/policy.js';
import { tagsOf } from '../../cache/engine/tags.js';
import type { RedisCache } from './cache.js';
import { Claim } from './claim.js';
import { asStoreError } from '../transport/connection.js';
import { formatEntry, parseEntry, type Stored } from './format.js';

/** Every key in Redis must expire, so an endless `stale` means a year. */
const MAX_GRACE = 365 * 24 * 3600 * 1000;

/** Without grace, Redis drops an entry as it expires, and no clocks have to be compared. */
function isUsable(found: Stored | undefined, grace: number): found is Stored {
  return !!found && (!found.grace || Date.now() < found.expires + grace);
}

/** One process's search for one key's result: in Redis, from another's run, or by its own. */
export class Lookup {
  /** When the result expires, if it is known to be what Redis holds. */
  expires: number | undefined = undefined;
  /** The subscription that was live when Redis was last asked, unless the key has changed since. */
  current: object | undefined = undefined;
  private readonly layer: Layer;
  private readonly self: unknown;
  private readonly tags: readonly string[];
  private readonly settings: CacheSettings;
  private args: unknown[];
  private text: string | null = null;
  /** Set once the entry in Redis is known to be unreadable, whatever its text. */
  private corrupt = false;
  private found: Stored | undefined = undefined;
  private claim: Claim | undefined = undefined;

  constructor(
    private readonly cache: RedisCache,
    readonly key: string,
    private readonly request: Request,
    private readonly call: Call,
  ) {
    this.layer = cache.layer;
    this.self = request.self;
    this.args = request.args;
    this.tags = tagsOf(request) ?? [];
    this.settings = request.policy.settingsOf(request.self);
  }

  /** The result. When Redis fails, it is the method's own. */
  async result(args: unknown[]): Promise<unknown> {
    const { cache, call } = this;
    this.args = args;
    const { connection, bus, invalidator } = cache.link;
    const { stale, local } = this.settings;
    if (this.isSuperCall()) return cache.policy.next(this.self, this.args, call);
    try {
      connection.ensureUsable(this.key);
      // An invalidation takes effect in this process at once, though Redis has yet to follow.
      if (invalidator.busy) {
        await connection.limit(invalidator.settled([this.key, ...cache.indexesFor(this.tags)]));
        connection.ensureUsable(this.key);
      }
      this.current = bus.live;
      this.read(await connection.get(this.key));
      const usable = isUsable(this.found, stale);
      // Runners and the local tier must hear of invalidations.
      const subscribing = !this.current && (!usable || local) ? bus.ready() : undefined;
      if (subscribing) await subscribing;
      if (!usable) await bus.poll(this.key, call, () => this.contend(stale));
      else if (subscribing && bus.live) await this.reread();
    } catch (error) {
      this.complain(error);
      this.abandon();
    }

    if (!call.open) return this.abandon();
    if (this.claim || !isUsable(this.found, stale)) {
      cache.miss();
      return this.run();
    }
    cache.hit();
    if (isUsable(this.found, 0)) this.expires = this.found.expires;
    else this.refresh();
    return this.found!.value;
  }

  /** Lets go of the lease, if it holds one, without waiting for Redis. */
  abandon(): void {
    this.claim?.finish().catch(noop);
    this.claim = undefined;
  }

  private readonly complain = (error: unknown): void => {
    report(this.layer, this.self, asStoreError(this.layer.label, error), 'store-error');
  };

  /** An override that holds the lease and calls `super` would otherwise wait for itself. */
  private isSuperCall(): boolean {
    const { runners } = this.cache.link;
    const runner = runners.size ? runners.get(this.key) : undefined;
    const { member, target } = this.layer;
    if (!runner || runner.self !== this.self || runner.layer.member !== member) return false;
    return !!target && Object.prototype.isPrototypeOf.call(target, runner.layer.target!);
  }

  private read(text: string | null): void {
    // Bytes that are not UTF-8 read as other text, so Redis cannot tell that they have been seen.
    this.corrupt = text !== null && text === this.text;
    this.text = text;
    this.found = undefined;
    if (text === null || this.corrupt) return;
    try {
      this.found = parseEntry(text, this.cache.link.serializer);
    } catch (error) {
      // The cause is left out of the message, since a parser's error may quote the stored value.
      this.complain(
        new StoreError(`${this.layer.label}: an entry in Redis is unreadable.`, { cause: error }),
      );
    }
  }

  private async reread(): Promise<void> {
    const { bus, connection } = this.cache.link;
    const { live } = bus;
    this.current = live;
    if ((await connection.get(this.key)) !== this.text) this.current = undefined;
  }

  /** Tries for the lease. Gives how long to wait, or `0` once it has the lease or a usable entry. */
  private async contend(stale: number): Promise<number> {
    const { cache, key } = this;
    const claim = (this.claim ??= new Claim(cache.link, {
      key,
      indexes: cache.indexesFor(this.tags),
      lease: this.settings.lease,
      origin: cache.origin,
      onError: this.complain,
      // It may have been invalidated while no message could be heard.
      onLost: () => cache.detach(key, this.call),
    }));
    this.current = cache.link.bus.live;
    const outcome = await claim.attempt(this.corrupt || this.text);
    // What was found earlier has been invalidated since, and must not stand in for a failure.
    if (outcome === -1) this.read(null);
    if (typeof outcome === 'number') return Math.max(outcome, 0);
    this.read(outcome);
    if (!isUsable(this.found, stale)) return this.contend(stale);
    this.claim = undefined;
    return 0;
  }

  private async run(): Promise<unknown> {
    const { cache, call, claim, layer, self, found } = this;
    const { staleIfError } = this.settings;
    let value: unknown;
    const runner = { layer, self };
    if (claim) cache.link.runners.set(this.key, runner);
    try {
      value = await cache.policy.next(self, this.args, call);
    } catch (error) {
      const mayMask =
        call.callers && staleIfError && isUsable(found, staleIfError) && !isDrop(layer, error);
      // A lease that is gone may mean that the old value was invalidated.
      if (!mayMask || (await claim?.finish().catch(this.complain)) === false) throw error;
      report(layer, self, error);
      emit(layer, 'stale');
      return found.value;
    } finally {
      if (cache.link.runners.get(this.key) === runner) cache.link.runners.delete(this.key);
    }
    if (claim && call.open) await this.write(claim, value).catch(this.complain);
    return value;
  }

  private async write(claim: Claim, value: unknown): Promise<void> {
    const { cache } = this;
    const lifetime = Math.ceil(lifetimeOf(this.request, value));
    if (lifetime <= 0) return void (await claim.finish('', 0));
    if (lifetime === Infinity) throw new RangeError('with Redis, ttl must be finite');
    const grace = Math.min(Math.ceil(graceOf(this.settings)), MAX_GRACE);
    const expires = Date.now() + lifetime;
    const entry = formatEntry({ value, expires, grace }, cache.link.serializer);
    if (await claim.write(entry, lifetime + grace)) this.expires = expires;
  }

  /** Runs for a stale entry, with no caller, unless this or another process already does. */
  private refresh(): void {
    const { cache, key, layer, self } = this;
    emit(layer, 'stale');
    if (cache.refreshing.has(key)) return;
    const call = new Call(layer, self, cache.calls);
    const lookup = new Lookup(cache, key, this.request, call);
    lookup.text = this.text;
    cache.refreshing.set(key, call);
    cache.addBackground(call);
    call.addCleanUp(() => {
      cache.refreshing.delete(key);
      lookup.abandon();
    });
    const work = async (_self: unknown, args: unknown[]): Promise<unknown> => {
      lookup.args = args;
      const wait = await lookup.contend(0).catch(lookup.complain);
      return wait === 0 && lookup.claim && call.open ? lookup.run() : lookup.abandon();
    };
    call.execute(work, this.request.args, undefined, (error) => {
      if (!isDrop(layer, error)) report(layer, self, error);
      call.resolve(undefined);
    });
  }
}
