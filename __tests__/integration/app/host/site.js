import { WithFields } from 'bedeck';
import { App, AppModule, appEvents, navigate, Route, Translate } from 'bedeck/app';
import { Observe, Watch } from 'bedeck/observe';

const log = [];
const session = { user: { name: 'nobody' } };
Object.assign(window, { log, navigate, session });

appEvents.on('appStarted', (app) => log.push(`appStarted ${app.title}`));
appEvents.on('moduleStarted', (module) => log.push(`moduleStarted ${module.title}`));

@AppModule()
@WithFields
@Translate({ en_GB: { home: 'Home' }, de_DE: { home: 'Start' } }, 'de-DE')
export class Pages {
  title = `pages of ${this.app.title}`;

  @Observe((path, value) => log.push(`${path} is ${value}`))
  counts = { visits: 0 };

  @Route('/')
  home() {
    log.push(this.i18n.home);
  }

  @Route('/users/:id')
  user({ id }) {
    log.push(`user ${id}`);
  }

  @Route('/count')
  count() {
    this.counts.visits++;
  }

  @Route('/admin', (allow) => void (window.allow = allow))
  admin() {
    log.push('admin');
  }

  @Route('/report', () => new Promise((resolve) => (window.allow = resolve)))
  report() {
    log.push('report');
  }

  @Route('/account', () => session.signedIn === true)
  account() {
    log.push('account');
  }

  @Route('/moved/:how')
  moved({ how }) {
    navigate(how === 'hash' ? '#/help' : '/help', { replace: true });
  }

  @Watch(session, 'user')
  greet(path, value) {
    log.push(`${this.title}: ${path} is ${value}`);
  }
}

export class Help {
  text = 'help';

  @Route('/help')
  show() {
    log.push(this.text);
  }
}

@App({ delayed: (start) => (window.start = start) })
export class Shop {
  title = 'shop';

  onStart() {
    log.push('onStart');
    return window.loading;
  }
}

window.defineLateModule = () => {
  @AppModule
  class Late {
    title = 'late';
  }
  return Late.name;
};
