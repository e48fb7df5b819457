import { bareOrCalled } from '../core/decorate/forms.js';
import { type Layer, record } from '../core/decorate/layer.js';
import { checkOptions, FUNCTION, misuse, type Rules } from '../core/decorate/options.js';
import type { AnyClass, Class } from '../core/types.js';
import { isThenable } from '../core/values.js';
import { appEvents, complain } from './events.js';
import { instanceOf, offer } from './instances.js';
import { claimRoutes, pauseRoutes, resumeRoutes, startRoutes } from './router.js';

/** The options of `@App`. */
export interface AppOptions {
  /** Puts the start off until it calls `start`. */
  delayed?: (start: () => void) => unknown;
}

let appLayer: Layer | undefined;
let app: { onStart?(): unknown; modules?: unknown } | undefined;
/** The modules that wait for the application. Unset once it has started. */
let waiting: Layer[] | undefined = [];
/** The modules that have started, by class name. */
const modules: Record<string, object> = {};

function startModule(layer: Layer): void {
  if (app!.modules === undefined) {
    Reflect.defineProperty(app!, 'modules', { value: modules, writable: true, configurable: true });
  }
  const module = instanceOf(layer.target as Class);
  modules[layer.className!] = module;
  appEvents.emit('moduleStarted', module);
  startRoutes(module);
}

function startModules(): void {
  appEvents.emit('appStarted', app);
  for (const module of waiting!) {
    try {
      startModule(module);
    } catch (error) {
      complain(module, error);
    }
  }
  waiting = undefined;
}

function startApp(layer: Layer): void {
  if (app) return;
  app = instanceOf(layer.target as Class);
  const starting = app.onStart?.();
  if (!isThenable(starting)) return startModules();
  // The routes of classes that are no modules wait too: their `auth` may need what it loads.
  pauseRoutes();
  void Promise.resolve(starting)
    .catch((error: unknown) => complain(layer, error))
    .then(() => {
      startModules();
      resumeRoutes();
    });
}

function onClass<O>(
  name: string,
  input: unknown[],
  rules: Rules<O>,
  apply: (layer: Layer, options: O) => void,
): unknown {
  return bareOrCalled(name, ['class'], input, ({ layer, whenDefined }, [given]) => {
    const options = checkOptions(layer, given, rules);
    layer.options = options as object;
    record(layer, layer.target);
    whenDefined(() => apply(layer, options));
  });
}

/** Creates the application, awaits its `onStart()`, and then creates the modules. */
export function App(target: AnyClass): void;
/** Creates the application, awaits its `onStart()`, and then creates the modules. */
export function App(options?: AppOptions): ClassDecorator;
export function App(...input: unknown[]): unknown {
  return onClass<AppOptions>('App', input, { delayed: FUNCTION }, (layer, { delayed }) => {
    if (appLayer)
      misuse(layer, `${appLayer.className} is the application; make this an @AppModule`);
    appLayer = layer;
    if (delayed) delayed(() => startApp(layer));
    else startApp(layer);
  });
}

/** Creates the class once the application has started, which it finds as `this.app`. */
export function AppModule(target: AnyClass): void;
/** Creates the class once the application has started, which it finds as `this.app`. */
export function AppModule(): ClassDecorator;
export function AppModule(...input: unknown[]): unknown {
  return onClass('AppModule', input, {}, (layer) => {
    offer(layer, 'app', () => app);
    claimRoutes((layer.target as Class).prototype);
    if (waiting) waiting.push(layer);
    else startModule(layer);
  });
}
