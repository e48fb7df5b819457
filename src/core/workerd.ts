interface Host {
  Cloudflare?: { compatibilityFlags?: Record<string, boolean> };
}

/** What sets Cloudflare's runtime apart. */
interface Workerd {
  /** Whether a promise goes on in the request that made it, whichever request resolves it. */
  readonly resumesRequests: boolean;
}

function detect(): Workerd | undefined {
  const flags = (globalThis as Host).Cloudflare?.compatibilityFlags;
  return flags && { resumesRequests: flags.handle_cross_request_promise_resolution };
}

/** Set only on workerd. */
export const workerd: Workerd | undefined = /* @__PURE__ */ detect();
