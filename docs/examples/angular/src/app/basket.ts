import { computed, Injectable, signal } from '@angular/core';

@Injectable({ providedIn: 'root' })
export class Basket {
  readonly prices = signal<number[]>([]);
  readonly total = computed(() => this.prices().reduce((sum, price) => sum + price, 0));
}
