// Arguments as applications pass them. Each function gives equal values for equal numbers, and
// builds its objects anew, as a parsed request would.
const table = (make) => {
  // Through JSON, so that the strings are flat, as those read from a request are.
  const values = JSON.parse(JSON.stringify(Array.from({ length: 100 }, (_, n) => make(n))));
  return (n) => values[n];
};

/** These three take a number below 100. */
export const id = table((n) => `user-${n}`);
export const uuid = table((n) => `3f2b8c1e-7a4d-4e9b-b6f0-${String(n).padStart(12, '0')}`);
export const url = table((n) => `https://shop.example/v2/products/${n}/reviews?sort=newest&page=1`);

export const query = (n) => ({ page: n, sort: 'name', active: true, tags: ['new', 'sale'] });

export const findOptions = (n) => ({
  where: { tenant: 'acme', status: { in: ['open', 'paid'] }, total: { gte: n } },
  orderBy: [{ createdAt: 'desc' }, { id: 'asc' }],
  take: 20,
});

export const basket = (n) => ({
  currency: 'EUR',
  coupon: null,
  lines: [
    { sku: 'A-100', quantity: 2, price: 19.99 },
    { sku: 'B-220', quantity: n, price: 4.5 },
    { sku: 'C-007', quantity: 1, price: 120 },
  ],
});

class Dto {
  constructor(fields) {
    Object.assign(this, fields);
  }
}
class Page {
  constructor(number, size) {
    this.number = number;
    this.size = size;
  }
}
class Search {
  constructor(text, fields, page) {
    this.text = text;
    this.fields = fields;
    this.page = page;
  }
}
class Address extends Dto {}
class Shipment extends Dto {}

export const searchDto = (n) => new Search('desk lamp', ['title', 'brand'], new Page(n, 20));

export const shipmentDto = (n) =>
  new Shipment({
    express: false,
    to: new Address({ street: 'Harbour Road', number: n, city: 'Leith', country: 'GB' }),
    parcels: [{ grams: 1200 }, { grams: 350 }],
  });
