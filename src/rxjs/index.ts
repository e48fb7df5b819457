export {
  ObservableCache,
  observableCache,
  type ObservableCacheOptions,
} from './observable-cache.js';
