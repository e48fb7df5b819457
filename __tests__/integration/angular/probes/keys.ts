import { HttpHeaders, HttpParams } from '@angular/common/http';
import { Component } from '@angular/core';
import { memoize } from 'bedeck';

/** For each value, the number of the run that answered. */
function runsFor(values: unknown[]): number[] {
  let runs = 0;
  const run = memoize((_value: unknown) => ++runs);
  return values.map((value) => run(value));
}

@Component({ selector: 'probe-keys', template: '<output></output>' })
export class Keys {
  report() {
    return {
      params: runsFor([
        new HttpParams().set('q', 'a'),
        new HttpParams({ fromObject: { q: 'a' } }),
        new HttpParams({ fromString: 'q=a' }),
        new HttpParams().set('q', 'b'),
        new HttpParams().set('q', 'a').append('q', 'b'),
      ]),
      headers: runsFor([
        new HttpHeaders().set('q', 'a'),
        new HttpHeaders({ q: 'a' }),
        new HttpHeaders({ q: 'b' }),
        new HttpParams().set('q', 'a'),
      ]),
    };
  }
}
