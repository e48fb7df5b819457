import { createRequire } from 'node:module';
import Metro from 'metro';

const config = Metro.mergeConfig(await Metro.loadConfig(), {
  cacheStores: [],
  maxWorkers: 1,
  reporter: { update() {} },
  resolver: { useWatchman: false },
  transformer: {
    babelTransformerPath: createRequire(import.meta.url).resolve(
      '@react-native/metro-babel-transformer',
    ),
  },
});
await Metro.runBuild(config, { entry: 'app.ts', out: 'bundle.js', platform: 'ios', minify: false });
