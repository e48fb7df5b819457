/** A token that gives structure. No argument can be one, so two structures never read alike. */
export class Mark {
  /** Stored keys hold the code, so a mark keeps it for good. */
  constructor(readonly code: number) {}
}

/** Followed by names and values, then `END`. */
export const OBJECT = /* @__PURE__ */ new Mark(1);
/** Followed by the prototype, and then by the fields as an object. */
export const INSTANCE = /* @__PURE__ */ new Mark(2);
/** Followed by the prototype, and then by what `keyBy` derived. */
export const DERIVED = /* @__PURE__ */ new Mark(3);
/** Followed by the items, then `END`. */
export const ARRAY = /* @__PURE__ */ new Mark(4);
/** Followed by the kind and the content, then `END`. */
export const BUILT_IN = /* @__PURE__ */ new Mark(5);
export const END = /* @__PURE__ */ new Mark(6);
/** Follows the `undefined` of a missing item. */
export const HOLE = /* @__PURE__ */ new Mark(7);
/** Followed by the depth of the object that a cycle leads back to. */
export const ANCESTOR = /* @__PURE__ */ new Mark(8);
/** Followed by the number of an object that was walked before. */
export const SEEN = /* @__PURE__ */ new Mark(9);
/** Followed by the name and value of a property that a built-in was given. */
export const EXTRA = /* @__PURE__ */ new Mark(10);
/** Followed by the partition, and then by the rest of the key. */
export const PARTITION = /* @__PURE__ */ new Mark(11);
/** Followed by a value object's kind and value, as an array. */
export const VALUE = /* @__PURE__ */ new Mark(12);
