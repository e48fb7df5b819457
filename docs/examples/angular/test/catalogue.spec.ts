import { TestBed } from '@angular/core/testing';
import { of } from 'rxjs';
import { expect, test, vi } from 'vitest';
import { BookCard } from '../src/app/book-card';
import { Catalogue } from '../src/app/catalogue';

test('a card shows its book', async () => {
  const catalogue = TestBed.inject(Catalogue);
  vi.spyOn(catalogue, 'book').mockResolvedValue({ id: 3, title: 'Emma', author: 'Jane Austen' });
  vi.spyOn(catalogue, 'stock').mockReturnValue(of(6));

  const fixture = TestBed.createComponent(BookCard);
  fixture.componentRef.setInput('id', 3);
  fixture.autoDetectChanges();
  await vi.waitFor(() => expect(fixture.nativeElement.textContent).toContain('Emma'));
});
