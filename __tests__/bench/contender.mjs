// One contender at one work, in a process of its own. Each message asks for one timed round.
import 'reflect-metadata';
import assert from 'node:assert/strict';
import { serve } from './contest.mjs';
import { classGraph, containerWorks, methodWorks } from './works.mjs';

const [title, name] = process.argv.slice(2);
/** Others use the contender first, as in an application, so that its code is not tuned to one class. */
const OTHERS = 12;

async function methodRound(work) {
  const decorators = await work.contenders[name]();
  let runs = 0;
  const create = (method) => {
    class Subject {}
    const descriptor = { value: method, writable: true, configurable: true };
    Object.defineProperty(
      Subject.prototype,
      'm',
      Reflect.decorate(decorators(), Subject.prototype, 'm', descriptor),
    );
    return new Subject();
  };
  // A second copy of the module has call sites of its own, as other classes' callers would.
  const other = (await import('./works.mjs?others')).methodWorks[title];
  for (let index = 0; index < OTHERS; index++) {
    await other.run(create(index % 2 ? (a, b) => other.method(a, b) : other.method), 5000);
  }
  const { method } = work;
  const subject = create((a, b) => (runs++, method(a, b)));
  await work.run(subject, work.count);
  return async () => {
    runs = 0;
    assert.equal(await work.run(subject, work.count), work.count);
    assert.equal(runs, work.runs(work.count));
  };
}

async function containerRound({ contenders, lifetime, count }) {
  const register = await contenders[name]();
  for (let index = 0; index < OTHERS; index++) {
    const { classes, Api } = classGraph();
    const get = register(classes, index % 2 ? 'singleton' : 'transient');
    for (let call = 0; call < 5000; call++) get(Api);
  }
  const { classes, Api, check } = classGraph();
  const get = register(classes, lifetime);
  const round = () => {
    let [last, built] = [get(Api), 0];
    for (let call = 0; call < count; call++) if (last !== (last = get(Api))) built++;
    check(last);
    assert.equal(built, lifetime === 'singleton' ? 0 : count);
  };
  round();
  return round;
}

const work = methodWorks[title] ?? containerWorks[title];
const round = await (title in methodWorks ? methodRound(work) : containerRound(work));
serve(async () => {
  const start = performance.now();
  await round();
  return ((performance.now() - start) * 1e6) / work.count;
});
