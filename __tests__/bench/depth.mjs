import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

const TARGET = 2000;
const [STEP, LIMIT] = [50, 12_800];
const script = fileURLToPath(new URL('depth-case.mjs', import.meta.url));

/** The most levels that fit on Node's default stack, by bisection. */
function deepest(form, url) {
  let [fits, overflows] = [0, LIMIT];
  while (overflows - fits > STEP) {
    const levels = (fits + overflows) / 2;
    if (JSON.parse(execFileSync(process.execPath, [script, form, url, levels]))) fits = levels;
    else overflows = levels;
  }
  return fits;
}

/** A row for each form of memoized recursion that matches. */
export function measureDepth({ filter, builds }) {
  return ['method', 'function']
    .filter((form) => filter.test(`recursion depth ${form}`))
    .map((form) => {
      const values = Object.fromEntries(
        builds.map(({ label, url }) => [label, deepest(form, url)]),
      );
      const peer = form === 'function' ? ` (lodash: ${deepest(form, 'lodash')})` : '';
      const title = `levels of recursion through a memoized ${form}${peer}`;
      return { title, values, target: `at least ${TARGET}`, isMet: values.bedeck >= TARGET };
    });
}
