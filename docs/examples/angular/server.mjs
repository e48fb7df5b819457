// Serves a build, and a slow API for it: `npm start`, or `npm start dist/zone`.
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';

const build = join(process.argv[2] ?? 'dist/zoneless', 'browser');
const books = [
  { id: 1, title: 'Dracula', author: 'Bram Stoker' },
  { id: 2, title: 'Dubliners', author: 'James Joyce' },
  { id: 3, title: 'Emma', author: 'Jane Austen' },
];

function answer({ pathname, searchParams }) {
  const [, , resource, id] = pathname.split('/');
  if (resource === 'books') return books.find((book) => book.id === Number(id));
  if (resource === 'stock') return Number(id) * 2;
  const term = searchParams.get('q') ?? '';
  return books.filter(({ title }) => title.toLowerCase().includes(term.toLowerCase()));
}

createServer(async (request, response) => {
  const url = new URL(request.url, 'http://127.0.0.1');
  if (url.pathname.startsWith('/api/')) {
    response.on('close', () => console.log(request.url, response.writableEnded ? '' : 'aborted'));
    await setTimeout(1_000);
    response.end(JSON.stringify(answer(url)));
    return;
  }
  const isScript = url.pathname.endsWith('.js');
  try {
    const body = await readFile(join(build, isScript ? url.pathname : 'index.html'));
    response.writeHead(200, { 'content-type': isScript ? 'text/javascript' : 'text/html' });
    response.end(body);
  } catch {
    response.writeHead(404).end();
  }
}).listen(4200, '127.0.0.1', () => console.log('http://127.0.0.1:4200'));
