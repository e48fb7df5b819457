import { Component, type OnDestroy, output, signal } from '@angular/core';
import { control, currentSignal, Debounce, dispose, Latest } from 'bedeck';
import type { Book } from './catalogue';

@Component({
  selector: 'app-search-box',
  template: `
    <input
      #box
      aria-label="Title"
      (input)="searchSoon(box.value)"
      (keydown.enter)="searchNow(box.value)"
    />
    @if (failed()) {
      <p role="alert">The search failed.</p>
    }
    @for (book of books(); track book.id) {
      <button (click)="chosen.emit(book.id)">{{ book.title }}</button>
    }
  `,
})
export class SearchBox implements OnDestroy {
  readonly chosen = output<number>();
  readonly books = signal<Book[]>([]);
  readonly failed = signal(false);

  @Debounce(300)
  searchSoon(term: string): void {
    void this.search(term);
  }

  searchNow(term: string): void {
    control(this as SearchBox, 'searchSoon').cancel();
    void this.search(term);
  }

  @Latest
  async search(term: string): Promise<void> {
    const signal = currentSignal();
    try {
      const response = await fetch(`/api/search?q=${encodeURIComponent(term)}`, { signal });
      if (!response.ok) throw new Error(response.statusText);
      this.books.set(await response.json());
      this.failed.set(false);
    } catch {
      // Being overtaken by a newer search is no failure.
      if (!signal.aborted) this.failed.set(true);
    }
  }

  ngOnDestroy(): void {
    dispose(this);
  }
}
