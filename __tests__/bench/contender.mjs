// One contender at one work, in a process of its own. Each message asks for one timed round, and is
// answered with the nanoseconds per call of each shape.
import 'reflect-metadata';
import assert from 'node:assert/strict';
import { containerWorks } from './containers.mjs';
import { clocks, serve } from './contest.mjs';
import { methodWorks } from './works.mjs';

/** The contender is a peer's name, or the URL of a build of bedeck. */
const [title, contender, roundMs, clock] = process.argv.slice(2);
/** Others use the contender first, as in an application, so that its code is not tuned to one class. */
const OTHERS = 12;
const BATCH = 1000;

/** A copy of a module has call sites of its own, as another class's callers would. */
const copyOf = (name, user) => import(`./${name}.mjs?${encodeURIComponent(user)}`);

/** Each of these two gives, by shape, a function that makes a number of calls and checks them. */
async function methodCallers(work) {
  const bedeck = !work.peers[contender] && (await import(contender));
  const decorators = bedeck ? () => work.bedeck(bedeck) : await work.peers[contender]();
  const result = work.isAsync ? async () => 1 : () => 1;
  const create = (method) => {
    class Subject {
      name = title;
    }
    const descriptor = { value: method, writable: true, configurable: true };
    const decorated = Reflect.decorate(decorators(), Subject.prototype, 'm', descriptor);
    Object.defineProperty(Subject.prototype, 'm', decorated);
    return new Subject();
  };

  const otherCalls = Object.values((await copyOf('works', 'others')).methodWorks[title].shapes);
  const otherLoop = (await copyOf('loops', 'others'))[work.loop];
  for (let index = 0; index < OTHERS; index++) {
    const subject = create(index % 2 ? (a, b) => result(a, b) : result);
    await otherLoop(subject, otherCalls[index % otherCalls.length], 0, 2 * BATCH);
  }

  const callers = {};
  for (const [shape, call] of Object.entries(work.shapes)) {
    const loop = (await copyOf('loops', shape))[work.loop];
    let [runs, made] = [0, BATCH];
    const subject = create((a, b) => (runs++, result(a, b)));
    await loop(subject, call, 0, made);
    callers[shape] = async (count) => {
      runs = 0;
      assert.equal(await loop(subject, call, made, (made += count)), count);
      assert.equal(runs, count / (work.callsPerRun[shape] ?? work.callsPerRun));
    };
  }
  return callers;
}

async function containerCallers({ bedeck, peers, shapes, lifetime }) {
  const register = peers[contender] ? await peers[contender]() : bedeck(await import(contender));
  const graphs = Object.values(shapes);
  const others = await copyOf('loops', 'others');
  for (let index = 0; index < OTHERS; index++) {
    const { providers, token } = graphs[index % graphs.length]();
    others.resolving(register(providers, index % 2 ? 'singleton' : 'transient'), token, 2 * BATCH);
  }

  const callers = {};
  for (const [shape, createGraph] of Object.entries(shapes)) {
    const { resolving } = await copyOf('loops', shape);
    const { providers, token, check } = createGraph();
    const get = register(providers, lifetime);
    callers[shape] = (count) => {
      assert.equal(resolving(get, token, count), lifetime === 'singleton' ? 0 : count);
      check(get(token));
    };
  }
  return callers;
}

async function time(caller, count) {
  const start = clocks[clock]();
  await caller(count);
  return clocks[clock]() - start;
}

/** Warms a caller up, and finds how many of its calls take about `ms`. */
async function calibrate(caller, ms) {
  let count = BATCH;
  while ((await time(caller, count)) < ms / 2) count *= 2;
  return Math.ceil((count * ms) / (await time(caller, count)) / BATCH) * BATCH;
}

const callers = Object.entries(
  await (title in methodWorks
    ? methodCallers(methodWorks[title])
    : containerCallers(containerWorks[title])),
);
const counts = {};
for (const [shape, caller] of callers) {
  counts[shape] = await calibrate(caller, roundMs / callers.length);
}
serve(async () => {
  const times = {};
  for (const [shape, caller] of callers) {
    times[shape] = ((await time(caller, counts[shape])) * 1e6) / counts[shape];
  }
  return times;
});
