// Renders pages on the server, and prints what each shows.
import '@angular/compiler';
import {
  HttpClient,
  HttpErrorResponse,
  type HttpInterceptorFn,
  HttpResponse,
  provideHttpClient,
  withInterceptors,
} from '@angular/common/http';
import { Component, inject, Injectable, resource, type Type } from '@angular/core';
import { bootstrapApplication } from '@angular/platform-browser';
import { provideServerRendering, renderApplication } from '@angular/platform-server';
import { PromiseCache } from 'bedeck';
import { firstValueFrom, map, timer } from 'rxjs';
import { Account } from '../src/app/account';
import { Offer } from '../src/app/offer';

@Injectable({ providedIn: 'root' })
class Leaky {
  private readonly http = inject(HttpClient);

  @PromiseCache('name') named() {
    return firstValueFrom(this.http.get<string>('/api/name'));
  }

  @PromiseCache({ scope: 'class' }) classWide() {
    return firstValueFrom(this.http.get<string>('/api/name'));
  }
}

@Component({ selector: 'app-offer', template: '{{ values.value()?.join() }}' })
class Greeting {
  private readonly account = inject(Account);
  private readonly leaky = inject(Leaky);

  readonly values = resource({
    loader: () =>
      Promise.all([
        ...[this.account.name(), this.account.currency()],
        ...[this.leaky.named(), this.leaky.classWide()],
      ]),
  });
}

@Component({ selector: 'app-offer', template: '{{ offer() }}' })
class Untracked extends Offer {
  override ngOnInit(): void {
    void this.load().then(
      (offer) => this.offer.set(offer),
      () => {},
    );
  }
}

async function render(component: Type<unknown>, user: string, failures = 0): Promise<string> {
  const api: HttpInterceptorFn = ({ url }) =>
    timer(1).pipe(
      map(() => {
        if (failures-- > 0) throw new HttpErrorResponse({ status: 503 });
        return new HttpResponse({ body: `${url.split('/').at(-1)} for ${user}` });
      }),
    );
  const providers = [provideServerRendering(), provideHttpClient(withInterceptors([api]))];
  const html = await renderApplication(
    (context) => bootstrapApplication(component, { providers }, context),
    { document: '<app-offer></app-offer>' },
  );
  return /<app-offer[^>]*>([^<]*)/.exec(html)![1];
}

const pages = {
  ada: await render(Greeting, 'Ada'),
  bob: await render(Greeting, 'Bob'),
  tracked: await render(Offer, 'Ada', 2),
  untracked: await render(Untracked, 'Ada', 2),
};
console.log(JSON.stringify(pages));
