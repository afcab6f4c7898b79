// The search tree. Only the part in view is drawn, so its size does not matter.

const TREE_ROW = 50;
const TREE_MARGIN = 22;
const LONGEST_BRANCH_LABEL = 20;
// In a wider tree a parent sits over its first child, or a path would not fit on the screen.
const MOST_LEAVES_TO_CENTRE = 8;

// The nodes in the order they were visited. Each holds the steps from `first` to `last`.
function searchNodes(events) {
  const root = { label: "start", first: 0, last: 0, level: 0, children: [] };
  const nodes = [root];
  const deciders = [];
  for (const { kind, text, depth, step } of events) {
    let parent = null;
    if (kind === "decide") deciders.push((parent = nodes.at(-1)));
    if (kind === "backtrack" || kind === "restart") {
      parent = kind === "restart" ? root : deciders[depth];
      deciders.length = depth;
    }
    if (parent) {
      const label = kind === "restart" ? kind : text.replace(/^(go back, and )?try /, "");
      nodes.push({ label, parent, first: step, level: parent.level + 1, children: [] });
      parent.children.push(nodes.at(-1));
    }
    const node = nodes.at(-1);
    node.last = step;
    if ((kind === "fail" || kind === "solution") && node.outcome?.kind !== "solution") {
      node.outcome = { kind, step };
    }
  }
  return nodes;
}

// Gives each node its x and y, and returns the size of the whole.
function layOut(nodes) {
  const longest = nodes.reduce((most, { label }) => Math.max(most, label.length), 0);
  const column = 8 * Math.min(longest, LONGEST_BRANCH_LABEL) + 14;
  const leaves = nodes.filter(({ children }) => !children.length);
  leaves.forEach((leaf, place) => (leaf.x = (place + 0.5) * column));
  let height = 0;
  for (const node of nodes.toReversed()) {
    const { children } = node;
    const other = leaves.length <= MOST_LEAVES_TO_CENTRE ? children.at(-1) : children[0];
    if (other) node.x = (children[0].x + other.x) / 2;
    node.y = TREE_MARGIN + node.level * TREE_ROW;
    height = Math.max(height, node.y + TREE_MARGIN);
  }
  return { width: leaves.length * column, height };
}

class TreeView {
  constructor(timeline, player) {
    Object.assign(this, { timeline, player, scroller: byId("tree-scroller") });
    this.nodes = searchNodes(timeline.events);
    byId("tree-panel").hidden = this.nodes.length === 1;
    this.size = layOut(this.nodes);
    const { width, height } = this.size;
    Object.assign(byId("tree-extent").style, { width: `${width}px`, height: `${height}px` });
    this.scroller.addEventListener("scroll", () => this.#draw());
    new ResizeObserver(() => this.render()).observe(this.scroller);
  }

  render() {
    const place = this.nodes.findLastIndex(({ first }) => first <= this.timeline.step);
    this.current = this.nodes[place];
    this.path = new Set();
    for (let node = this.current; node; node = node.parent) this.path.add(node);
    byId("tree-note").textContent = this.#summary(place);
    this.#follow();
    this.#draw();
  }

  #summary(place) {
    const recent = [...this.path]
      .slice(0, -1)
      .slice(0, 4)
      .map(({ label }) => label);
    if (this.path.size > 5) recent.push("…");
    const where = recent.reverse().join(", ") || "no decision yet";
    return `Node ${counted(place + 1)} of ${counted(this.nodes.length)}: ${where}`;
  }

  #follow() {
    const { scrollLeft, scrollTop, clientWidth, clientHeight } = this.scroller;
    const { x, y } = this.current;
    if (x < scrollLeft + 50 || x > scrollLeft + clientWidth - 50) {
      this.scroller.scrollLeft = x - clientWidth / 2;
    }
    if (y < scrollTop + TREE_ROW || y > scrollTop + clientHeight - TREE_MARGIN) {
      this.scroller.scrollTop = y - clientHeight * 0.65;
    }
  }

  #draw() {
    const { scrollLeft: left, scrollTop: top, clientWidth, clientHeight } = this.scroller;
    const width = Math.min(clientWidth, this.size.width);
    const height = Math.min(clientHeight, this.size.height);
    const [from, to] = [left - 100, left + width + 100];
    const inView = this.nodes.filter(
      ({ x, y, parent = { x } }) =>
        y > top - TREE_ROW &&
        y < top + height + TREE_ROW &&
        Math.max(x, parent.x) > from &&
        Math.min(x, parent.x) < to,
    );
    const edges = inView.filter(({ parent }) => parent);
    // The current path goes last, to lie on top of the edges that it shares a stretch with.
    edges.sort((a, b) => this.path.has(a) - this.path.has(b) || b.first - a.first);
    const drawing = byId("tree");
    drawing.setAttribute("viewBox", `${left} ${top} ${width} ${height}`);
    Object.assign(drawing.style, { width: `${width}px`, height: `${height}px` });
    drawing.replaceChildren(
      ...edges.map((node) => this.#edgeTo(node, (x) => clamp(x, from, to))),
      ...inView.filter(({ x }) => x > from && x < to).map((node) => this.#mark(node)),
    );
  }

  #stateOf(node) {
    return classes({ future: node.first > this.timeline.step, taken: this.path.has(node) });
  }

  #edgeTo(node, clip) {
    const { x, y, parent } = node;
    const d = `M${clip(parent.x)} ${parent.y}H${clip(x)}V${y}`;
    return svg("path", { class: `branch ${this.#stateOf(node)}`, d });
  }

  #mark(node) {
    const { label, outcome, parent } = node;
    const kind = outcome?.kind ?? "inner";
    const isAhead = outcome && outcome.step > this.timeline.step;
    const mark = svg(
      "g",
      {
        class: `node ${kind} ${this.#stateOf(node)} ${isAhead ? "future" : ""}`,
        transform: `translate(${node.x} ${node.y})`,
      },
      svg("title", {}, label),
      svg("circle", { class: node === this.current ? "halo current" : "halo", r: 15 }),
      svg("circle", { class: "disc", r: outcome ? 11 : 7 }),
    );
    if (outcome) mark.append(svg("text", { class: "sign" }, kind === "fail" ? "✕" : "★"));
    if (parent) {
      mark.append(
        svg("rect", { class: "gap", x: -3, y: -33, width: 6, height: 16 }),
        svg("text", { class: "haloed", y: -25 }, shortened(label, LONGEST_BRANCH_LABEL)),
      );
    }
    mark.addEventListener("click", () => this.player.jumpTo(outcome?.step ?? node.first));
    return mark;
  }
}
