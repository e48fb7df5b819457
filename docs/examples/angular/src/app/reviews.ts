import { Component, inject, Injectable, input, resource } from '@angular/core';
import { Abortable, currentSignal, PromiseCache } from 'bedeck';

@Injectable({ providedIn: 'root' })
export class Reviews {
  @Abortable
  @PromiseCache({ ttl: 60_000 })
  async of(id: number, _signal?: AbortSignal): Promise<string[]> {
    const response = await fetch(`/api/reviews/${id}`, { signal: currentSignal() });
    if (!response.ok) throw new Error(response.statusText);
    return response.json();
  }
}

@Component({ selector: 'app-review-list', template: '{{ reviews.value()?.join() }}' })
export class ReviewList {
  private readonly service = inject(Reviews);

  readonly id = input.required<number>();
  readonly reviews = resource({
    params: this.id,
    loader: ({ params, abortSignal }) => this.service.of(params, abortSignal),
  });
}
