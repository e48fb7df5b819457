// This folder is copied into the example's `src`, and one build serves both: the example at `/`,
// and each probe at its name.
import { createComponent, NgZone, type Type } from '@angular/core';
import { createApplication } from '@angular/platform-browser';
import { App } from '../app/app';
import { config } from '../app/config';
import { Classes } from './classes';
import { Family } from './family';
import { Keys } from './keys';
import { Members } from './members';

const probes: Record<string, Type<unknown>> = {
  '/app': App,
  '/classes': Classes,
  '/family': Family,
  '/keys': Keys,
  '/members': Members,
};

async function mount(probe: Type<unknown>): Promise<void> {
  const app = await createApplication(config);
  app.injector.get(NgZone).run(() => {
    const component = createComponent(probe, { environmentInjector: app.injector });
    document.body.append(component.location.nativeElement);
    app.attachView(component.hostView);
    Object.assign(window, { app, probe: component.instance });
  });
}

const probe = probes[location.pathname];
(probe ? mount(probe) : import('../main')).catch(console.error);
