import { AsyncPipe } from '@angular/common';
import { Component, computed, inject, input } from '@angular/core';
import { Catalogue } from './catalogue';

@Component({
  selector: 'app-book-card',
  imports: [AsyncPipe],
  template: `
    @if (book() | async; as book) {
      <h2>{{ book.title }}, by {{ book.author }}</h2>
      <p>{{ stock() | async }} in stock</p>
    }
  `,
})
export class BookCard {
  private readonly catalogue = inject(Catalogue);

  readonly id = input.required<number>();
  readonly book = computed(() => this.catalogue.book(this.id()));
  readonly stock = computed(() => this.catalogue.stock(this.id()));
}
