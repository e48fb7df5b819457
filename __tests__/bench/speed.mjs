import { alternate, launch } from './contest.mjs';
import { containerWorks, methodWorks } from './works.mjs';

const ROUNDS = 21;

/** For each work whose title matches: nanoseconds per call, and bedeck's over the fastest peer's. */
export async function measureSpeed(filter) {
  const rows = [];
  for (const [title, { contenders, target }] of Object.entries({
    ...methodWorks,
    ...containerWorks,
  })) {
    if (!filter.test(title)) continue;
    const names = Object.keys(contenders);
    const processes = {};
    for (const name of names)
      processes[name] = await launch(new URL('contender.mjs', import.meta.url), [title, name]);
    const { bedeck, ...peers } = await alternate(names, ROUNDS, (name) =>
      processes[name].ask('round'),
    );
    await Promise.all(Object.values(processes).map((each) => each.stop()));
    const ranked = Object.entries(peers).sort(([, a], [, b]) => a - b);
    const row = { title, bedeck, peers: ranked, ratio: bedeck / ranked[0][1], target };
    const others = ranked.map(([name, ns]) => `${name} ${ns.toFixed(0)}`).join(', ');
    const verdict = `${row.ratio.toFixed(2)} (at most ${target})${row.ratio > target ? ' MISSED' : ''}`;
    console.log(`${title}: ${verdict}; ns: bedeck ${bedeck.toFixed(0)}, ${others}`);
    rows.push(row);
  }
  return rows;
}
