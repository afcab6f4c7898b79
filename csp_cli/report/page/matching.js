// Régin's reading of an alldifferent. `options[i]` lists the values that term i can still take.

// Each matched value's term, by augmenting paths.
function maximumMatching(options) {
  const termOf = new Map();
  const seat = (term, tried) => {
    const canBeFreed = (value) => !tried.has(value) && seat(termOf.get(value), tried.add(value));
    // A free value comes first, which draws fewer crossings.
    const value = options[term].find((each) => !termOf.has(each)) ?? options[term].find(canBeFreed);
    if (value !== undefined) termOf.set(value, term);
    return value !== undefined;
  };
  options.forEach((_, term) => seat(term, new Set()));
  return termOf;
}

// Tarjan's algorithm, on a map from each node to its successors.
function stronglyConnected(successors) {
  const components = [];
  const order = new Map();
  const stack = [];
  const visit = (node) => {
    let lowest = order.size;
    order.set(node, lowest);
    stack.push(node);
    for (const next of successors.get(node)) {
      lowest = Math.min(lowest, order.get(next) ?? visit(next));
    }
    if (lowest === order.get(node)) {
      components.push(stack.splice(stack.indexOf(node)));
      for (const member of components.at(-1)) order.set(member, Infinity);
    }
    return lowest;
  };
  for (const node of successors.keys()) if (!order.has(node)) visit(node);
  return components;
}

// Terms are Numbers and values are BigInts, so one map can hold both. An edge outside the matching
// is in some other matching just if its ends share a component. The sink closes each alternating
// path from a free value into a cycle, so that this one test covers those too.
function analyse(options) {
  const termOf = maximumMatching(options);
  const successors = new Map(options.map((_, term) => [term, []]));
  const values = [...new Set(options.flat())];
  successors.set(
    "sink",
    values.filter((value) => !termOf.has(value)),
  );
  for (const value of values) successors.set(value, termOf.has(value) ? ["sink"] : []);
  options.forEach((own, term) => {
    for (const value of own) {
      if (termOf.get(value) === term) successors.get(term).push(value);
      else successors.get(value).push(term);
    }
  });
  const firstTerm = (members) => Math.min(...members.filter((each) => typeof each === "number"));
  const components = stronglyConnected(successors)
    .filter((members) => members.length > 1)
    .sort((a, b) => firstTerm(a) - firstTerm(b));
  const componentOf = new Map(
    components.flatMap((members, place) => members.map((member) => [member, place])),
  );
  return { termOf, componentOf, componentCount: components.length };
}
