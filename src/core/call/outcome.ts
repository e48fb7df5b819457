import { noop } from '../values.js';

/** How a call ends. The promise is made on demand, as a synchronous method never needs one. */
export class Outcome {
  private status: 'pending' | 'fulfilled' | 'rejected' = 'pending';
  private value: unknown = undefined;
  private handled = false;
  private made: Promise<unknown> | undefined = undefined;
  private fulfil: (value: unknown) => void = noop;
  private fail: (error: unknown) => void = noop;

  get promise(): Promise<unknown> {
    return this.made ?? this.makePromise();
  }

  resolve(value: unknown): void {
    this.status = 'fulfilled';
    this.value = value;
    this.fulfil(value);
  }

  reject(error: unknown): void {
    this.status = 'rejected';
    this.value = error;
    this.fail(error);
  }

  /** Keeps the runtime from reporting a rejection that nobody catches. */
  markHandled(): void {
    this.handled = true;
    this.made?.catch(noop);
  }

  private makePromise(): Promise<unknown> {
    this.made = new Promise((resolve, reject) => {
      this.fulfil = resolve;
      this.fail = reject;
    });
    if (this.handled) this.made.catch(noop);
    if (this.status === 'fulfilled') this.fulfil(this.value);
    else if (this.status === 'rejected') this.fail(this.value);
    return this.made;
  }
}
