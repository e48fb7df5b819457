import { Component, HostListener, input, signal, type SimpleChanges } from '@angular/core';
import { After, Around, Before, currentSignal, Debounce, dispose, Latest, Once } from 'bedeck';

const log: string[] = [];

@Component({ selector: 'probe-hooks', template: '' })
export class Hooks {
  readonly value = input(0);

  @Before((changes: SimpleChanges) => void log.push(`before ${changes['value'].currentValue}`))
  ngOnChanges(_changes: SimpleChanges): void {
    log.push(`changes ${this.value()}`);
  }

  @After(() => void log.push('after init'))
  ngOnInit(): void {
    log.push('init');
  }

  @Once
  ngAfterViewChecked(): void {
    log.push('checked');
  }

  @Around((proceed) => {
    log.push('around destroy');
    proceed();
  })
  ngOnDestroy(): void {
    log.push('destroy');
    dispose(this);
  }
}

@Component({
  selector: 'probe-members',
  imports: [Hooks],
  template: `
    @if (value() < 3) {
      <probe-hooks [value]="value()" />
    }
    <button (click)="value.set(value() + 1)">Step {{ value() }}</button>
    <input #box (input)="search(box.value)" />
    <p>signal: {{ found() }}</p>
    <p>field: {{ field }}</p>
    <p>above: {{ above() }}</p>
    <p>below: {{ below() }}</p>
  `,
})
export class Members {
  readonly log = log;
  readonly value = signal(1);
  readonly found = signal('');
  readonly above = signal('');
  readonly below = signal('');
  field = '';

  @Debounce(20)
  @Latest
  async search(term: string): Promise<void> {
    const response = await fetch(`/api/search?q=${term}`, { signal: currentSignal() });
    this.found.set(await response.json());
  }

  @Debounce(20)
  @HostListener('document:above', ['$any($event).detail'])
  onAbove(detail: string): void {
    this.above.update((seen) => seen + detail);
  }

  @HostListener('document:below', ['$any($event).detail'])
  @Debounce(20)
  onBelow(detail: string): void {
    this.below.update((seen) => seen + detail);
  }

  // No signal changes here, so only zone.js can tell Angular that the view is out of date.
  @HostListener('document:plain')
  @Debounce(20)
  async onPlain(): Promise<void> {
    this.field = await (await fetch('/api/plain')).json();
  }
}
