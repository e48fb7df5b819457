import {
  Component,
  Directive,
  ElementRef,
  forwardRef,
  HostListener,
  inject,
  Injectable,
  InjectionToken,
  input,
  viewChild,
} from '@angular/core';
import { Bind, Seal } from 'bedeck';

const DIRECT = new InjectionToken<Panel>('direct');
const FORWARD = new InjectionToken<Panel>('forward');

function isBound(instance: { self(): unknown }): boolean {
  const { self } = instance;
  return self() === instance;
}

@Bind
@Component({
  selector: 'probe-panel',
  template: '<ng-content />',
  providers: [
    { provide: DIRECT, useExisting: Panel },
    { provide: FORWARD, useExisting: forwardRef(() => Panel) },
  ],
})
export class Panel {}

@Directive({ selector: '[probeTab]' })
export class Tab {
  readonly panels = [Panel, DIRECT, FORWARD].map((token) => inject(token, { optional: true }));
}

@Bind
@Component({
  selector: 'probe-tree',
  template:
    '@if (depth()) { <probe-tree [depth]="depth() - 1" /> } @else { leaf bound: {{ bound() }} }',
})
export class Tree {
  readonly depth = input(0);

  bound(): boolean {
    return isBound(this);
  }

  self(): unknown {
    return this;
  }
}

@Bind
@Directive()
export class Clickable {
  clicks = 0;

  @HostListener('click')
  count(): void {
    this.clicks++;
  }

  self(): unknown {
    return this;
  }
}

@Component({ selector: 'probe-heir', template: 'heir' })
export class Heir extends Clickable {}

// A constructor of its own makes Angular give it a factory that does not call the parent's.
@Component({ selector: 'probe-builder', template: 'builder' })
export class Builder extends Clickable {
  constructor(readonly element: ElementRef) {
    super();
  }
}

@Injectable({ providedIn: 'root' })
export class Clock {}

@Bind
@Injectable({ providedIn: 'root' })
export class Store {
  constructor(readonly clock: Clock) {}

  self(): unknown {
    return this;
  }
}

@Seal
@Injectable({ providedIn: 'root' })
export class SealedStore extends Store {}

@Component({
  selector: 'probe-family',
  imports: [Panel, Tab, Tree, Heir, Builder],
  template: `
    <probe-panel #panel><i probeTab></i></probe-panel>
    <probe-tree [depth]="2" />
    <probe-heir />
    <probe-builder />
  `,
})
export class Family {
  readonly panel = viewChild.required<Panel>('panel');
  readonly panelByClass = viewChild(Panel);
  readonly tab = viewChild.required(Tab);
  readonly heir = viewChild.required(Heir);
  readonly builder = viewChild.required(Builder);
  readonly store = inject(SealedStore);

  report(): object {
    const heirs = [this.heir(), this.builder()];
    return {
      queried: this.panelByClass() === this.panel(),
      injected: this.tab().panels.map((panel) => panel === this.panel()),
      heirs: heirs.map((heir) => ({ bound: isBound(heir), clicks: heir.clicks })),
      store: [isBound(this.store), Object.isSealed(this.store), this.store.clock instanceof Clock],
    };
  }
}
