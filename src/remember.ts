/**
 * The same pure function, which keeps its results for some thousand keys. It suits values such as dates, of which a file
 * has few, in any order. Where keys seldom repeat, it starts afresh each time that it is full.
 */
export function remembering<K, V>(compute: (key: K) => V): (key: K) => V {
  const known = new Map<K, V>();
  return (key) => {
    let value = known.get(key);
    if (value === undefined) {
      if (known.size === MAX_KEYS) known.clear();
      value = compute(key);
      known.set(key, value);
    }
    return value;
  };
}

const MAX_KEYS = 4096;
