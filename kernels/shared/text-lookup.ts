// Table lookups of fixed width, which no vector instruction does for tables past 16 bytes.

function lookUp<From, Entry, To>(at: usize, out: usize, table: usize, lane: usize): u32 {
  const index = load<From>(at + sizeof<From>() * lane) as usize;
  const entry = load<Entry>(table + sizeof<Entry>() * index) as u32;
  store<To>(out + sizeof<To>() * lane, entry);
  return entry;
}

/** Stores the low bits of the entries for four values, and returns the AND of the whole entries. */
export function lookUpFour<From, Entry, To>(at: usize, out: usize, table: usize): u32 {
  return (
    inline.always(lookUp<From, Entry, To>(at, out, table, 0)) &
    inline.always(lookUp<From, Entry, To>(at, out, table, 1)) &
    inline.always(lookUp<From, Entry, To>(at, out, table, 2)) &
    inline.always(lookUp<From, Entry, To>(at, out, table, 3))
  );
}
