// A set of integers is a sorted list of [low, high]. They are BigInts, to stay exact at any size.

const toIntervals = (pairs) => pairs.map((pair) => pair.map(BigInt));
const sizeOf = (set) => set.reduce((size, [low, high]) => size + high - low + 1n, 0n);
const overlaps = (set, [from, to]) => set.some(([low, high]) => low <= to && from <= high);
const contains = (set, value) => overlaps(set, [value, value]);
const ascending = (a, b) => (a < b ? -1 : a > b ? 1 : 0);

function valuesOf(set) {
  const values = [];
  for (const [low, high] of set) for (let value = low; value <= high; value++) values.push(value);
  return values;
}

function without(set, removed) {
  const kept = [];
  let next = 0;
  for (const interval of set) {
    let [low, high] = interval;
    while (next < removed.length && removed[next][1] < low) next++;
    for (let at = next; at < removed.length && removed[at][0] <= high; at++) {
      if (low < removed[at][0]) kept.push([low, removed[at][0] - 1n]);
      low = removed[at][1] + 1n;
    }
    if (low <= high) kept.push(low === interval[0] ? interval : [low, high]);
  }
  return kept;
}

function spell(variable, value) {
  if (variable.boolean) return String(value === 1n);
  return variable.members?.[Number(value) - 1] ?? String(value);
}

function spellInterval(variable, [low, high]) {
  return low === high ? spell(variable, low) : `${spell(variable, low)}..${spell(variable, high)}`;
}

// A fraction such as "28/5" is shown as it is written, and made a number only to place it.
function approximate(fraction) {
  const [numerator, denominator = 1] = String(fraction).split("/");
  return Number(numerator) / Number(denominator);
}
