// A program that ends its store and its client at awkward moments, and must then exit by itself.
import { setImmediate as nextTurn, setTimeout as sleep } from 'node:timers/promises';
import * as b from 'bedeck';
import { redisStore } from 'bedeck/redis';
import { connectWith } from './libraries.mjs';
import { until } from './servers.mjs';

const [library, port] = process.argv.slice(2);
const { client } = await connectWith(library, { port: Number(port) });
const shared = (store) => ({ store, namespace: library, onError() {} });

const duplicate = client.duplicate.bind(client);
for (let turns = 0; turns < 6; turns++) {
  const store = redisStore(client, { timeout: 1000 });
  const subscribing = new Promise((resolve) => {
    client.duplicate = (...args) => (resolve(), duplicate(...args));
  });
  const answer = b.promiseCache(async () => 1, { ...shared(store), ttl: 1 })(turns);
  await subscribing;
  // First in the same turn of the event loop, before it has a socket, and then ever later.
  for (let hops = 0; hops < 20; hops++) await null;
  for (let turn = 0; turn < turns; turn++) await nextTurn();
  await Promise.all([store.close(), answer]);
}
const connections = async () => /connected_clients:(\d+)/.exec(await client.info('clients'))[1];
await until(async () => (await connections()) === '1', 3000);
console.log('connections:', await connections());

const store = redisStore(client, { timeout: 1000 });
let running = 0;
const endless = () => (running++, new Promise(() => {}));
b.promiseCache(endless, { ...shared(store), ttl: 1 })('endless');
b.mutex(endless, shared(store))();
await until(() => running === 2);
const quitting = async () => {
  await client.quit();
  // Long enough for its lease to be renewed.
  return sleep(300, 'answered');
};
console.log(await b.promiseCache(quitting, { ...shared(store), ttl: 1, lease: 450 })('quitting'));
