// The ways to call a method. Each makes the calls numbered `from` up to `to`, a multiple of 1,000
// of them, by `call(subject, number)`, and gives the sum of the results.
export function inTurn(subject, call, from, to) {
  let sum = 0;
  for (let n = from; n < to; n++) sum += call(subject, n);
  return sum;
}

export function fourToAnInstance({ constructor: Subject }, call, from, to) {
  let sum = 0;
  for (let first = from; first < to; first += 4) {
    const subject = new Subject();
    for (let n = first; n < first + 4; n++) sum += call(subject, n);
  }
  return sum;
}

export async function awaited(subject, call, from, to) {
  let sum = 0;
  for (let n = from; n < to; n++) sum += await call(subject, n);
  return sum;
}

const inBursts = (size) => async (subject, call, from, to) => {
  let sum = 0;
  for (let first = from; first < to; first += size) {
    const calls = [];
    for (let n = first; n < first + size; n++) calls.push(call(subject, n));
    for (const result of await Promise.all(calls)) sum += result;
  }
  return sum;
};

export const hundredAtOnce = inBursts(100);
export const thousandAtOnce = inBursts(1000);

/** For a container: resolves a token `count` times, and says how often the answer was a new one. */
export function resolving(get, token, count) {
  let [last, built] = [get(token), 0];
  for (let n = 0; n < count; n++) if (last !== (last = get(token))) built++;
  return built;
}
