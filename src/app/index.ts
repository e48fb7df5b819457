export { App, AppModule, type AppOptions } from './app.js';
export { appEvents } from './events.js';
export { Route, type RouteAuth, type RouteParams } from './route.js';
export { navigate } from './router.js';
export { Translate } from './translate.js';
