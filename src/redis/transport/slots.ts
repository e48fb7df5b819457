// In a cluster, a stamp has a copy in each eighth of the hash slots, and an entry records a copy on
// its own node. Otherwise one node would be asked on every hit, and its failure would cost all keys.

const SLOTS = 16_384;

/** Hash tags whose slots lie in the middle of each eighth. They are part of the stored format. */
export const COPY_TAGS = ['{570}', '{216}', '{130}', '{310}', '{340}', '{160}', '{246}', '{520}'];

/** The slot of a key that ends with its hash tag, in ASCII: the CRC-16 of what is in the braces. */
function slotOf(key: string): number {
  let crc = 0;
  for (let at = key.lastIndexOf('{') + 1; at < key.length - 1; at++) {
    crc ^= key.charCodeAt(at) << 8;
    for (let bit = 0; bit < 8; bit++) crc = ((crc << 1) ^ (crc & 0x8000 ? 0x1021 : 0)) & 0xffff;
  }
  return crc % SLOTS;
}

const COPY_SLOTS = /* @__PURE__ */ COPY_TAGS.map(slotOf);

/** The hash tag of the copies on the node of an entry, or if it has none, in the nearest slot. */
export function copyTagFor(entryKey: string, masterOf: (slot: number) => unknown): string {
  const slot = slotOf(entryKey);
  const master = masterOf(slot);
  const nearest = Math.floor((slot * COPY_TAGS.length) / SLOTS);
  if (masterOf(COPY_SLOTS[nearest]) === master) return COPY_TAGS[nearest];
  return COPY_TAGS.find((_, at) => masterOf(COPY_SLOTS[at]) === master) ?? COPY_TAGS[nearest];
}
