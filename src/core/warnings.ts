import { shared } from './shared.js';

/** What a warning is about. The layers of one member have one `stack`, and so one set of warnings. */
export interface Subject {
  readonly label: string;
  readonly stack?: object;
}

const given = /* @__PURE__ */ shared('warnings', () => new WeakMap<object, Set<unknown>>());

/** Warns once for each member and cause. `problem` names the fix, and holds no argument or result. */
export function warn(subject: Subject, cause: unknown, problem: string): void {
  const member = subject.stack ?? subject;
  const causes = given.get(member) ?? new Set();
  if (causes.has(cause)) return;
  given.set(member, causes.add(cause));
  console.warn(`${subject.label}: ${problem}.`);
}
