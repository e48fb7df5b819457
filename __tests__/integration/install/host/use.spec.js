test('bedeck loads under the default set-up', async () => {
  expect(await require('./use.cjs')(require)).toBe('used');
});

test('fake timers control it', async () => {
  jest.useFakeTimers();
  const call = require('bedeck').debounce(() => 'ran', 60_000)();
  jest.advanceTimersByTime(60_000);
  expect(await call).toBe('ran');
});
