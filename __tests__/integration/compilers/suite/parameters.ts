import assert from 'node:assert/strict';
import { defaultContainer, Deprecate, Freeze, Inject, Memoize, Provide, token } from 'bedeck';
import { compiler, takeWarnings, test } from './support.js';

const DB_URL = token<string>('DB_URL');
defaultContainer.provide(DB_URL, 'postgres:');

@Provide()
export class Repo {
  constructor(
    @Inject(DB_URL) readonly url: string,
    @Inject('absent', { optional: true }) readonly absent?: string,
  ) {}
}

test('@Inject gives a constructor parameter its token', () => {
  const { url, absent } = defaultContainer.inject(Repo);
  assert.deepEqual([url, absent], ['postgres:', undefined]);
});

test('parameters are injected whichever side of @Provide the class is replaced on', () => {
  @Freeze
  @Provide()
  class Above {
    constructor(@Inject(Repo) readonly repo: Repo) {}
  }
  @Provide()
  @Freeze
  class Beneath {
    constructor(@Inject(Repo) readonly repo: Repo) {}
  }
  for (const built of [defaultContainer.inject(Above), defaultContainer.inject(Beneath)]) {
    assert.equal(built.repo, defaultContainer.inject(Repo));
    assert.ok(Object.isFrozen(built));
  }
});

test('a type serves as the token where it is emitted, and the error says so elsewhere', () => {
  @Provide()
  class ByParameter {
    constructor(readonly repo: Repo) {}
  }
  class ByField {
    @Inject declare source: Repo;
  }
  const byParameter = () => defaultContainer.inject(ByParameter).repo;
  const byField = () => new ByField().source;
  if (compiler.emitsTypes) {
    assert.equal(byParameter(), defaultContainer.inject(Repo));
    assert.equal(byField(), defaultContainer.inject(Repo));
  } else {
    assert.throws(byParameter, /emitted no design:paramtypes.*Put @Inject\(token\) on it/);
    assert.throws(byField, { name: 'ResolutionError', message: /"source"/ });
  }
});

test('@Deprecate on a parameter warns at definition, and leaves the method as it is', async () => {
  class Api {
    @Memoize find(id: number, @Deprecate _old?: boolean) {
      return { id };
    }
    plain(@Deprecate('No flag.') flag: boolean) {
      return flag;
    }
  }
  assert.deepEqual(await takeWarnings(), [
    `Parameter 1 of ${Api.name}.find is deprecated.`,
    'No flag.',
  ]);
  const api = new Api();
  assert.equal(api.find(1), api.find(1));
  assert.equal(api.plain(true), true);
});
