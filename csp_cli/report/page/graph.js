// An alldifferent's value graph: its terms above, their values below.

const MOST_TERMS = 50;
const MOST_GRAPH_VALUES = 100;
const TERM_Y = 42;
const VALUE_Y = 152;
const GRAPH_HEIGHT = 194;

const letterOf = (component) => String.fromCharCode(65 + component);

// The values of all the sets, in order, or null if they are too many to draw.
function drawableUnion(sets) {
  if (sets.some((set) => sizeOf(set) > MOST_GRAPH_VALUES)) return null;
  const values = [...new Set(sets.flatMap(valuesOf))];
  return values.length > MOST_GRAPH_VALUES ? null : values.sort(ascending);
}

class GraphView {
  constructor(timeline) {
    Object.assign(this, { timeline, choice: byId("graph-choice"), follows: byId("graph-follows") });
    this.constraints = timeline.constraints.filter(({ terms }) => terms?.length);
    byId("graph-panel").hidden = !this.constraints.length;
    for (const { name } of this.constraints) this.choice.append(new Option(name));
    this.follows.addEventListener("change", () => this.render());
    this.choice.addEventListener("change", () => {
      this.follows.checked = false;
      this.render();
    });
  }

  render() {
    if (!this.constraints.length) return;
    const active = this.constraints.indexOf(this.timeline.event.constraint);
    if (this.follows.checked && active >= 0) this.choice.selectedIndex = active;
    const terms = this.constraints[this.choice.selectedIndex].terms.map((each) => this.#term(each));
    // The declared values keep their places from step to step, which is easier to follow.
    const values =
      terms.length <= MOST_TERMS &&
      (drawableUnion(terms.map(({ declared }) => declared)) ??
        drawableUnion(terms.map(({ domain }) => domain)));
    if (values) {
      const analysis = analyse(terms.map(({ domain }) => valuesOf(domain)));
      this.#draw(terms, values, analysis);
    } else {
      byId("graph").replaceChildren();
      byId("graph-note").textContent =
        `Too large to draw: the most is ${MOST_TERMS} variables and ${MOST_GRAPH_VALUES} values.`;
    }
  }

  #term([index, written]) {
    const { event, variables } = this.timeline;
    const [variable, offset] = [variables[index], BigInt(written)];
    const shifted = (set) => set.map(([low, high]) => [low + offset, high + offset]);
    return {
      variable,
      offset,
      label: shortened(variable.name, 16) + (offset > 0n ? `+${offset}` : offset ? offset : ""),
      declared: shifted(variable.declared),
      domain: shifted(this.timeline.domainOf(variable)),
      justGone: event.variable === variable ? shifted(event.values ?? []) : [],
    };
  }

  #draw(terms, values, { termOf, componentOf, componentCount }) {
    const [{ variable }] = terms;
    const hasNames = terms.every(
      (term) => !term.offset && String(term.variable.members) === String(variable.members),
    );
    const valueLabels = values.map((value) => (hasNames ? spell(variable, value) : String(value)));
    // The cells of one matrix are known by their indices alone, which leaves room for more of them.
    const [array] = variable.name.match(/^\w+(?=\[.*,)/) ?? [""];
    const cut = terms.every(({ label }) => label.startsWith(`${array}[`)) ? array.length : 0;
    const termLabels = terms.map(({ label }) => label.slice(cut));
    const pillWidth = (label) => Math.max(26, 8.5 * label.length + 10);
    const rowWidth = (labels) => labels.length * (Math.max(...labels.map(pillWidth)) + 4);
    const width = Math.max(420, rowWidth(termLabels), values.length && rowWidth(valueLabels));
    const xOf = (place, row) => ((place + 0.5) * width) / row.length;
    const isComplete = termOf.size === terms.length;

    const kindOfEdge = (term, value) => {
      if (contains(terms[term].justGone, value)) return "gone";
      if (!contains(terms[term].domain, value)) return null;
      if (termOf.get(value) === term) return "matched";
      const isOnCycle = componentOf.has(term) && componentOf.get(term) === componentOf.get(value);
      return isOnCycle || !isComplete ? "usable" : "doomed";
    };
    const edges = terms.flatMap((_, term) =>
      values.flatMap((value, place) => {
        const kind = kindOfEdge(term, value);
        const ends = {
          x1: xOf(term, terms),
          y1: TERM_Y + 12,
          x2: xOf(place, values),
          y2: VALUE_Y - 12,
        };
        return kind ? [svg("line", { class: `edge ${kind}`, ...ends })] : [];
      }),
    );

    const vertex = (node, label, x, y, isLeftOut) => {
      const component = isComplete ? componentOf.get(node) : undefined;
      const tint = component === undefined ? "" : `tint-${component % 4}`;
      const tag = isLeftOut ? "✕" : tint && letterOf(component);
      const w = pillWidth(label);
      return svg(
        "g",
        {
          class: `vertex ${tint} ${isLeftOut ? "left-out" : ""}`,
          transform: `translate(${x} ${y})`,
        },
        svg("rect", { x: -w / 2, y: -13, width: w, height: 26, rx: y === TERM_Y ? 5 : 13 }),
        svg("text", {}, label),
        svg("text", { class: "tag", y: y === TERM_Y ? -26 : 27 }, tag),
      );
    };
    const matched = new Set(termOf.values());
    const drawing = byId("graph");
    drawing.setAttribute("viewBox", `0 0 ${width} ${GRAPH_HEIGHT}`);
    drawing.style.minWidth = `${0.62 * width}px`;
    drawing.replaceChildren(
      ...edges,
      ...termLabels.map((label, at) => vertex(at, label, xOf(at, terms), TERM_Y, !matched.has(at))),
      ...valueLabels.map((label, at) => vertex(values[at], label, xOf(at, values), VALUE_Y, false)),
    );
    byId("graph-note").textContent = isComplete
      ? `All ${terms.length} matched. ${componentsInWords(componentCount)}`
      : `At most ${termOf.size} of ${terms.length} can be matched, so the constraint fails.`;
  }
}

function componentsInWords(count) {
  if (!count) return "There is no other matching.";
  const letters = Array.from({ length: count }, (_, place) => letterOf(place)).join(", ");
  return `Strongly connected component${count > 1 ? "s" : ""}: ${letters}.`;
}
