import { deepStrictEqual } from 'node:assert';
import { test as register } from 'node:test';

/** What the compiler under test is known to do, where the documentation says that it matters. */
export const compiler: {
  /** Whether decorators are standard ones. */
  standard: boolean;
  /** Whether a standard decorator takes a static field over only a microtask later, as under swc. */
  adoptsStaticsLate?: boolean;
  /** Whether a plain field is defined on the instance, and so hides its decorator. */
  hidesFields: boolean;
  /** Whether a field's decorator gets the initializer, as under Babel. */
  passesInitializers: boolean;
  /** Whether `design:type` and `design:paramtypes` are emitted. */
  emitsTypes: boolean;
} = JSON.parse(process.argv[2]);

const warnings: string[] = [];
console.warn = (message: string) => warnings.push(message);

export function sleep(ms = 0): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, ms));
}

/** The warnings since the last call, once any that wait for a microtask have come. */
export async function takeWarnings(): Promise<string[]> {
  await sleep();
  return warnings.splice(0);
}

/** A test that also fails on any warning that it did not take. */
export function test(name: string, body: () => unknown): void {
  register(name, async () => {
    try {
      await body();
      deepStrictEqual(await takeWarnings(), []);
    } finally {
      await takeWarnings();
    }
  });
}
