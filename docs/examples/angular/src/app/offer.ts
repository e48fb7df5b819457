import { HttpClient } from '@angular/common/http';
import { Component, inject, type OnInit, PendingTasks, signal } from '@angular/core';
import { Retry } from 'bedeck';
import { firstValueFrom } from 'rxjs';

@Component({ selector: 'app-offer', template: '{{ offer() }}' })
export class Offer implements OnInit {
  private readonly http = inject(HttpClient);
  private readonly tasks = inject(PendingTasks);

  readonly offer = signal('No offer today');

  ngOnInit(): void {
    this.tasks.run(async () => this.offer.set(await this.load()));
  }

  @Retry({ attempts: 3, delay: 100 })
  load(): Promise<string> {
    return firstValueFrom(this.http.get<string>('/api/offer'));
  }
}
