import { Component, inject, Injectable, Pipe, viewChild } from '@angular/core';
import {
  Assign,
  Bind,
  Deprecate,
  Freeze,
  Immutable,
  Mixin,
  readMeta,
  Seal,
  WithFields,
} from 'bedeck';

const warnings: string[] = [];
const initialized = new WeakSet<object>();
const logger = (message: string) => warnings.push(message);

const greeter = {
  greet(): string {
    return 'hello';
  },

  ngOnInit(): void {
    initialized.add(this);
  },
};

export class Subject {
  @Immutable hosts = ['a'];

  self(): unknown {
    return this;
  }
}

@Assign({ role: 'admin' })
@Mixin(greeter)
@Deprecate('ComponentAbove', { logger })
@Bind
@Component({ selector: 'probe-above', template: '' })
export class ComponentAbove extends Subject {}

@Component({ selector: 'probe-below', template: '' })
@Bind
@Deprecate('ComponentBelow', { logger })
@Mixin(greeter)
@Assign({ role: 'admin' })
export class ComponentBelow extends Subject {}

@Freeze
@Assign({ role: 'admin' })
@Mixin(greeter)
@Deprecate('ServiceAbove', { logger })
@Bind
@Injectable({ providedIn: 'root' })
export class ServiceAbove extends Subject {}

@Injectable({ providedIn: 'root' })
@Bind
@Deprecate('ServiceBelow', { logger })
@Mixin(greeter)
@Assign({ role: 'admin' })
@Freeze
export class ServiceBelow extends Subject {}

// The decorators above include @WithFields, so it is only proven where it stands alone.
@WithFields
@Component({ selector: 'probe-fields-above', template: '' })
export class FieldsAbove {
  @Immutable hosts = ['a'];
}

@Component({ selector: 'probe-fields-below', template: '' })
@WithFields
export class FieldsBelow {
  @Immutable hosts = ['a'];
}

@WithFields
@Injectable({ providedIn: 'root' })
export class ServiceFieldsAbove {
  @Immutable hosts = ['a'];
}

@Injectable({ providedIn: 'root' })
@WithFields
export class ServiceFieldsBelow {
  @Immutable hosts = ['a'];
}

@Seal
@Injectable({ providedIn: 'root' })
export class SealedAbove {
  count = 0;

  constructor(readonly dependency: ServiceAbove) {}
}

@Injectable()
@Seal
export class SealedBelow {
  count = 0;
}

@Bind
@Pipe({ name: 'bound' })
export class BoundPipe {
  transform(_value: unknown): boolean {
    return Object.hasOwn(this, 'transform');
  }
}

function effectsOn(instance: Subject): object {
  const { self } = instance;
  return {
    bound: self() === instance,
    fields: Object.isFrozen(instance.hosts),
    mixed: (instance as Subject & typeof greeter).greet(),
    meta: readMeta(instance),
  };
}

@Component({
  selector: 'probe-classes',
  imports: [ComponentAbove, ComponentBelow, FieldsAbove, FieldsBelow, BoundPipe],
  providers: [SealedBelow],
  template: `
    <probe-above #above />
    <probe-below #below />
    <probe-fields-above #fieldsAbove />
    <probe-fields-below #fieldsBelow />
    <output>pipe bound: {{ 0 | bound }}</output>
  `,
})
export class Classes {
  readonly above = viewChild.required<ComponentAbove>('above');
  readonly below = viewChild.required<ComponentBelow>('below');
  readonly fieldsAbove = viewChild.required<FieldsAbove>('fieldsAbove');
  readonly fieldsBelow = viewChild.required<FieldsBelow>('fieldsBelow');
  readonly services = [inject(ServiceAbove), inject(ServiceBelow)];
  readonly withFields = [inject(ServiceFieldsAbove), inject(ServiceFieldsBelow)];
  readonly sealed = [inject(SealedAbove), inject(SealedBelow)] as const;

  report(): object {
    const components = [this.above(), this.below()];
    const withFields = [this.fieldsAbove(), this.fieldsBelow(), ...this.withFields];
    return {
      components: components.map(effectsOn),
      mixedInHookRan: components.map((component) => initialized.has(component)),
      services: this.services.map(effectsOn),
      withFields: withFields.map(({ hosts }) => Object.isFrozen(hosts)),
      frozen: this.services.map(Object.isFrozen),
      sealed: this.sealed.map((service) => Object.isSealed(service) && ++service.count === 1),
      injected: this.sealed[0].dependency === this.services[0],
      warnings: [...warnings].sort(),
    };
  }
}
