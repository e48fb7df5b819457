import { DIContainer, ResolutionError } from 'bedeck';

test('provides values and classes to fields', async () => {
  const container = new DIContainer();
  @container.Provide('api')
  class Api {
    @container.Inject('url') declare url: string;
  }
  const url = container.injectAsync('url');
  expect(() => container.inject('url')).toThrow(ResolutionError);
  container.provide('url', 'here');
  expect(container.inject('api')).toBeInstanceOf(Api);
  expect([await url, container.inject<Api>('api').url]).toEqual(['here', 'here']);
});
