import assert from 'node:assert/strict';
import { test } from 'node:test';
import { GraphQLModule } from '@nestjs/graphql';
import { MercuriusDriver } from '@nestjs/mercurius';
import { Author, Post } from '../recipes/entities.js';
import { PostsResolver } from '../recipes/posts.resolver.js';
import { serveWithDatabase } from './database.js';

test('a field resolver gets each post its own author, with one query', async (t) => {
  const imports = [GraphQLModule.forRoot({ driver: MercuriusDriver, autoSchemaFile: true })];
  const metadata = { imports, providers: [PostsResolver] };
  const { db, url, reads } = await serveWithDatabase(t, metadata, 'Fastify');
  await db.manager.insert(Author, [
    { id: 1, name: 'Ann' },
    { id: 2, name: 'Bob' },
    { id: 3, name: 'Cy' },
  ]);
  // Not in the table's order, with a repetition and an author who is gone.
  const posts = [3, 1, 9, 3, 2].map((authorId, id) => ({ id, tenant: 'a', authorId }));
  await db.manager.insert(Post, posts);

  const response = await fetch(`${url}/graphql`, {
    method: 'POST',
    headers: { 'content-type': 'application/json', 'x-tenant': 'a' },
    body: JSON.stringify({ query: '{ posts { author { name } } }' }),
  });
  const expected = ['Cy', 'Ann', null, 'Cy', 'Bob'].map((name) => ({ author: name && { name } }));
  assert.deepEqual(await response.json(), { data: { posts: expected } });
  assert.equal(reads('author'), 1);
});
