const ids = /* @__PURE__ */ new WeakMap<object, number>();
let lastId = 0;

/** A number that stands for an object, function or unregistered symbol while it lives. */
export function idOf(value: object | symbol): number {
  let id = ids.get(value as object);
  if (!id) ids.set(value as object, (id = ++lastId));
  return id;
}
