/** As much of `node:test` as the Redis tests use. Jest refuses callbacks that return a value. */
const awaited = (body) => async () => void (await body());

module.exports = {
  describe: (name, ...rest) => describe(name, rest.at(-1)),
  test: (name, ...rest) => test(name, awaited(rest.at(-1))),
  before: (body) => beforeAll(awaited(body)),
  after: (body) => afterAll(awaited(body)),
  beforeEach: (body) => beforeEach(awaited(body)),
  afterEach: (body) => afterEach(awaited(body)),
};
