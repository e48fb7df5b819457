import { type AfterViewInit, Component, HostListener, type OnDestroy, signal } from '@angular/core';
import { Bind, Defer, dispose, invalidateTags, Throttle } from 'bedeck';
import { BookCard } from './book-card';
import { SearchBox } from './search-box';

@Bind
@Component({
  selector: 'app-root',
  imports: [BookCard, SearchBox],
  template: `
    <label><input type="checkbox" checked (change)="searching.set(!searching())" />Search</label>
    @if (searching()) {
      <app-search-box (chosen)="chosen.set($event)" />
    }
    @if (chosen(); as id) {
      <app-book-card [id]="id" />
    }
    <footer>{{ width() }} pixels wide</footer>
  `,
})
export class App implements AfterViewInit, OnDestroy {
  readonly searching = signal(true);
  readonly chosen = signal<number | undefined>(undefined);
  readonly width = signal(0);

  // Deferred, so that the view does not change while Angular is checking it.
  @Defer
  ngAfterViewInit(): void {
    this.measure();
    addEventListener('online', this.refresh);
  }

  @HostListener('window:resize')
  @Throttle(100)
  measure(): void {
    this.width.set(innerWidth);
  }

  refresh(): void {
    void invalidateTags('catalogue');
    this.chosen.set(undefined);
  }

  ngOnDestroy(): void {
    removeEventListener('online', this.refresh);
    dispose(this);
  }
}
