import { containerWorks } from './containers.mjs';
import { alternate, byName, launch, median } from './contest.mjs';
import { methodWorks } from './works.mjs';

const script = new URL('contender.mjs', import.meta.url);

/** One run of a work: for each contender and shape, the median nanoseconds per call. */
async function measure(title, { peers, shapes }, { builds, rounds, roundMs, clock }) {
  const contenders = [
    ...builds.map(({ label, url }) => [label, url]),
    ...Object.keys(peers).map((name) => [name, name]),
  ];
  const processes = {};
  try {
    for (const [name, contender] of contenders) {
      processes[name] = await launch(script, [title, contender, roundMs, clock]);
    }
    return await alternate(
      Object.keys(processes),
      rounds,
      (name) => processes[name].ask('round'),
      (samples) => byName(Object.keys(shapes), (shape) => median(samples.map((s) => s[shape]))),
    );
  } finally {
    await Promise.all(Object.values(processes).map((each) => each.stop()));
  }
}

export const speedContests = Object.entries({ ...methodWorks, ...containerWorks }).map(
  ([title, work]) => ({
    title,
    target: work.target,
    unit: 'ns',
    peers: Object.keys(work.peers),
    measure: (options) => measure(title, work, options),
  }),
);
