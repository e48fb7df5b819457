/** As much of an `EventEmitter` as every client has. */
export interface Emitter {
  on(event: string, listener: (...args: string[]) => void): unknown;
  off(event: string, listener: () => void): unknown;
}

/** A connection that the store opens for itself. It never reconnects, nor keeps the process alive. */
export interface SideConnection {
  /** `onClose` is called, perhaps more than once, when the connection fails or ends. */
  connect(onClose: (error?: unknown) => void): Promise<unknown>;
  subscribe(channel: string, onMessage: (message: string) => void): Promise<unknown>;
  ping(): Promise<unknown>;
  /** Safe at any moment, even while it connects. */
  close(): void;
}

/** What differs between clients. Commands go to a master, with the client's `keyPrefix` on their keys. */
export interface Driver {
  readonly isCluster: boolean;
  /** `false` once the user has ended the client. */
  isOpen(): boolean;
  /** In a cluster it is given one key at a time. */
  read(keys: readonly string[]): Promise<(string | null)[]>;
  evaluate(script: string, keys: readonly string[], args: readonly string[]): Promise<unknown>;
  /** In a cluster: the address of a slot's master, as far as the client knows. */
  readonly masterOf: (slot: number) => string | undefined;
  /** For each master, the way to a new connection to it. */
  masters(): (() => Promise<SideConnection>)[];
  /** These two return the function that stops listening. */
  onEnd(listener: () => void): () => void;
  onReconnect(listener: () => void): () => void;
}

/** Listens to some events. Returns the function that stops. */
export function listen(emitter: Emitter, events: string[], listener: () => void): () => void {
  for (const event of events) emitter.on(event, listener);
  return () => {
    for (const event of events) emitter.off(event, listener);
  };
}
