import { fork } from 'node:child_process';
import { once } from 'node:events';

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Ways to read the time in milliseconds. A process's CPU time depends less on what else is running. */
export const clocks = {
  // Not `performance`, whose first use would load, untimed, a part of Node that a package may need.
  wall: () => Number(process.hrtime.bigint()) / 1e6,
  cpu: () => (process.cpuUsage().user + process.cpuUsage().system) / 1000,
};

/** Starts a script in a process of its own. `ask` sends it a message and gives its answer. */
export async function launch(script, args, execArgv = []) {
  const child = fork(script, args, { execArgv });
  const died = once(child, 'exit').then(([code]) => {
    if (code) throw new Error(`${args.join(' ')} failed`);
  });
  const next = () => Promise.race([once(child, 'message').then(([answer]) => answer), died]);
  await next();
  return {
    ask: (message) => (child.send(message), next()),
    stop: () => (child.kill(), died),
  };
}

/** In a launched script: answers each message with what `handle` gives. */
export function serve(handle) {
  process.on('message', async (message) => process.send(await handle(message)));
  process.send('ready');
}

/** An object with a value for each of the names. */
export const byName = (names, valueOf) =>
  Object.fromEntries(names.map((name) => [name, valueOf(name)]));

/** Measures each contender once a round, in a rotating order, and sums up each one's samples. */
export async function alternate(names, rounds, measure, sumUp = median) {
  const samples = byName(names, () => []);
  for (let round = 0; round < rounds; round++) {
    for (const index of names.keys()) {
      const name = names[(index + round) % names.length];
      samples[name].push(await measure(name, round));
    }
  }
  return byName(names, (name) => sumUp(samples[name]));
}
