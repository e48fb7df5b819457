// Stryker cannot sample, but it lets a checker set mutants aside before any test runs.
import { createHash } from 'node:crypto';
import { join, relative } from 'node:path';
import { CheckStatus } from '@stryker-mutator/api/check';
import { commonTokens, declareClassPlugin, PluginKind } from '@stryker-mutator/api/plugin';

/** Passes `size` mutants of each folder, drawn by the seed. */
class Sample {
  static inject = [commonTokens.options];

  constructor({ sample }) {
    this.options = sample;
  }

  async init() {}

  /** One group, so that `check` draws from all of them. */
  async group(mutants) {
    return [mutants.map(({ id }) => id)];
  }

  async check(mutants) {
    const { folders, size, seed } = this.options;
    const ranked = mutants
      .map(({ id, fileName, location, replacement }) => {
        const file = relative('.', fileName);
        const identity = JSON.stringify([seed, file, location, replacement]);
        return { id, file, rank: createHash('sha1').update(identity).digest('hex') };
      })
      .sort((a, b) => (a.rank < b.rank ? -1 : 1));
    const drawn = new Set(
      folders.flatMap((folder) =>
        ranked.filter(({ file }) => file.startsWith(join('src', folder))).slice(0, size),
      ),
    );
    const setAside = { status: CheckStatus.CompileError, reason: 'It is not in the sample.' };
    return Object.fromEntries(
      ranked.map((each) => [each.id, drawn.has(each) ? { status: CheckStatus.Passed } : setAside]),
    );
  }
}

export const strykerPlugins = [declareClassPlugin(PluginKind.Checker, 'sample', Sample)];
