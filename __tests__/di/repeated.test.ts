import { DIContainer } from 'bedeck';

// A transient that was built once is built by a compiled function from then on. So this file runs
// the other container tests with each `inject` made three times, and hands them the third result.

const { inject } = DIContainer.prototype;
let nested = false;

function attempt(container: DIContainer, args: any[]): { value?: any; error?: unknown } {
  nested = true;
  try {
    return { value: inject.apply(container, args) };
  } catch (error) {
    return { error };
  } finally {
    nested = false;
  }
}

DIContainer.prototype.inject = function (...args: any[]) {
  if (nested) return inject.apply(this, args);
  const first = attempt(this, args);
  // Tests count what is disposed of, so more of those would change their answer.
  if (first.value?.dispose) return first.value;
  const [second, third] = [attempt(this, args), attempt(this, args)];
  expect([second, third]).toEqual([first, first]);
  if ('error' in third) throw third.error;
  return third.value;
};

describe.each(['container', 'fields', 'async', 'scopes'])(
  '%s, on a second and third inject',
  (name) => {
    jest.requireActual(`./${name}.test`);
  },
);
