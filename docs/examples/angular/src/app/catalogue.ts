import { HttpClient } from '@angular/common/http';
import { inject, Injectable } from '@angular/core';
import { PromiseCache } from 'bedeck';
import { ObservableCache } from 'bedeck/rxjs';
import { firstValueFrom, type Observable } from 'rxjs';

export interface Book {
  id: number;
  title: string;
  author: string;
}

@Injectable({ providedIn: 'root' })
export class Catalogue {
  private readonly http = inject(HttpClient);

  @PromiseCache({ ttl: 3_600_000, tags: ['catalogue'] })
  book(id: number): Promise<Book> {
    return firstValueFrom(this.http.get<Book>(`/api/books/${id}`));
  }

  @ObservableCache({ ttl: 600_000, tags: ['catalogue'] })
  stock(id: number): Observable<number> {
    return this.http.get<number>(`/api/stock/${id}`);
  }
}
