import assert from 'node:assert/strict';
import { control } from 'bedeck';
import { ObservableCache } from 'bedeck/rxjs';
import { defer, firstValueFrom } from 'rxjs';
import { test } from './support.js';

test('@ObservableCache shares and replays a request, until control invalidates it', async () => {
  class Users {
    requests = 0;
    @ObservableCache() find(_id: string) {
      return defer(async () => ++this.requests);
    }
  }
  const users = new Users();
  const find = (id: string) => firstValueFrom(users.find(id));
  assert.deepEqual(await Promise.all([find('a'), find('a'), find('b')]), [1, 1, 2]);
  assert.equal(await find('a'), 1);
  await control(users, 'find').invalidate('a');
  assert.equal(await find('a'), 3);
});
