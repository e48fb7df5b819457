export { App, AppModule, type AppOptions } from './app.js';
export { appEvents } from './events.js';
export { navigate } from './location.js';
export { Route, type RouteAuth, type RouteParams } from './route.js';
export { Translate } from './translate.js';
