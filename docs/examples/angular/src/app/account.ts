import { HttpClient } from '@angular/common/http';
import { inject, Injectable } from '@angular/core';
import { PromiseCache } from 'bedeck';
import { firstValueFrom } from 'rxjs';

@Injectable({ providedIn: 'root' })
export class Account {
  private readonly http = inject(HttpClient);

  // One user's data: each request has its own instance, and so its own cache.
  @PromiseCache({ ttl: 60_000 })
  name(): Promise<string> {
    return firstValueFrom(this.http.get<string>('/api/name'));
  }

  // The same for everybody, so all requests may share it.
  @PromiseCache({ ttl: 60_000, scope: 'class' })
  currency(): Promise<string> {
    return firstValueFrom(this.http.get<string>('/api/currency'));
  }
}
