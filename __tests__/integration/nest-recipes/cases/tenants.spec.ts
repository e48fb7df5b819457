import assert from 'node:assert/strict';
import { test, type TestContext } from 'node:test';
import { Controller, Get, Query } from '@nestjs/common';
import { Batch, control, PromiseCache, SingleFlight } from 'bedeck';
import { ClsService } from 'nestjs-cls';
import { DataSource, In } from 'typeorm';
import { Post } from '../recipes/entities.js';
import { gate, PLATFORMS } from './app.js';
import { openStore, reconfigure, serveWithDatabase } from './database.js';

const POSTS = [
  { id: 1, tenant: 'a', authorId: 1 },
  { id: 2, tenant: 'b', authorId: 1 },
];

/** Serves a tenant's posts through a decorator. Requests go on in groups, to be concurrent. */
async function servePosts(t: TestContext, Ours: any, platform?: (typeof PLATFORMS)[number]) {
  let group = { arrived: 0, ...gate() };

  @Controller()
  class Posts {
    constructor(
      private readonly db: DataSource,
      private readonly cls: ClsService,
    ) {}

    @Get()
    async list(@Query('of') size: string): Promise<number[]> {
      const { opened, open } = group;
      if (++group.arrived === Number(size)) {
        group = { arrived: 0, ...gate() };
        open();
      }
      await opened;
      return (await this.byAuthors([1])).map(({ id }) => id);
    }

    @Ours
    byAuthors(ids: number[]): Promise<Post[]> {
      return this.db.manager.findBy(Post, { tenant: this.cls.get('tenant'), authorId: In(ids) });
    }
  }

  const server = await serveWithDatabase(t, { controllers: [Posts] }, platform);
  await server.db.manager.insert(Post, POSTS);
  const get = async (tenant: string, size: number) =>
    (await fetch(`${server.url}?of=${size}`, { headers: { 'x-tenant': tenant } })).json();
  return {
    ...server,
    posts: control(server.app.get(Posts), 'byAuthors'),
    together: (...tenants: string[]) => Promise.all(tenants.map((id) => get(id, tenants.length))),
  };
}

const SHARING: Record<string, (t: TestContext) => unknown> = {
  '@PromiseCache': () => PromiseCache,
  '@PromiseCache on Redis': async (t) =>
    PromiseCache({
      store: await openStore(t, { classes: { Post } }),
      namespace: 'posts',
      ttl: 60_000,
    }),
  '@SingleFlight': () => SingleFlight,
  '@Batch': () => Batch({ by: (post: Post) => post.authorId }),
};

for (const [name, make] of Object.entries(SHARING)) {
  for (const platform of PLATFORMS) {
    test(`${name} shares within a tenant and not across, on ${platform}`, async (t) => {
      const { together, reads } = await servePosts(t, await make(t), platform);
      assert.deepEqual(await together('a', 'b', 'a', 'b'), [[1], [2], [1], [2]]);
      assert.equal(reads('post'), 2);
      assert.deepEqual(await together('b'), [[2]]);
    });
  }

  test(`without a partition, ${name} gives one tenant's rows to another`, async (t) => {
    const { together } = await servePosts(t, await make(t));
    reconfigure(t, { partition: () => undefined });
    const [a, b] = await together('a', 'b');
    assert.deepEqual(a, b);
  });
}

test('invalidate reaches the tenant who calls it, and from a job all tenants', async (t) => {
  const { app, db, together, posts } = await servePosts(t, PromiseCache);
  await together('a', 'b');
  await db.manager.clear(Post);

  const cls = app.get(ClsService);
  await cls.run(() => (cls.set('tenant', 'a'), posts.invalidate([1])));
  assert.deepEqual(await together('a', 'b'), [[], [2]]);
  await posts.invalidate([1]);
  assert.deepEqual(await together('a', 'b'), [[], []]);
});

test('partition: false shares a result among all tenants', async (t) => {
  const { together, reads } = await servePosts(t, PromiseCache({ partition: false }));
  await together('a', 'b');
  assert.equal(reads('post'), 1);
});
