// The search tree. It starts fitted to its panel, and has less detail the smaller it is drawn.

const TREE_ROW = 50;
const TREE_MARGIN = 18;
const LONGEST_BRANCH_LABEL = 20;
const MOST_MARKS = 180;

// The nodes in the order they were visited. Each holds the steps from `first` to `last`.
function searchNodes(events) {
  const root = { label: "start", first: 0, last: 0, level: 0, children: [] };
  const nodes = [root];
  const deciders = [];
  for (const { kind, text, depth, step } of events) {
    let parent = null;
    if (kind === "decide") deciders.push((parent = nodes.at(-1)));
    if (kind === "retry") {
      parent = deciders[depth - 1];
      deciders.length = depth;
    }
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

// Gives each node its column, and returns how many columns and levels there are.
function layOut(nodes) {
  const leaves = nodes.filter(({ children }) => !children.length);
  leaves.forEach((leaf, place) => (leaf.column = place + 0.5));
  let levels = 1;
  for (const node of nodes.toReversed()) {
    const { children } = node;
    if (children.length) node.column = (children[0].column + children.at(-1).column) / 2;
    levels = Math.max(levels, node.level);
  }
  return { columns: leaves.length, levels };
}

class TreeView {
  zoom = 1;

  constructor(timeline, player) {
    Object.assign(this, { timeline, player, scroller: byId("tree-scroller") });
    this.nodes = searchNodes(timeline.events);
    byId("tree-panel").hidden = this.nodes.length === 1;
    this.size = layOut(this.nodes);
    const longest = this.nodes.reduce((most, { label }) => Math.max(most, label.length), 0);
    this.fullColumn = 8 * Math.min(longest, LONGEST_BRANCH_LABEL) + 14;
    byId("zoom-in").addEventListener("click", () => this.zoomBy(2));
    byId("zoom-out").addEventListener("click", () => this.zoomBy(1 / 2));
    byId("zoom-fit").addEventListener("click", () => this.zoomBy(0));
    this.scroller.addEventListener("scroll", () => this.#draw());
    new ResizeObserver(() => this.zoomBy(1)).observe(byId("tree-panel"));
    this.#scale();
  }

  // Never to less than what fits, nor to more than shows every label.
  zoomBy(factor) {
    if (factor <= 1 || !this.isFullSize) this.zoom = Math.max(1, this.zoom * factor);
    this.#scale();
    this.render();
  }

  #scale() {
    const { columns, levels } = this.size;
    const room = this.scroller.getBoundingClientRect();
    const fitted = (length, count) => (this.zoom * Math.max(length - 2 * TREE_MARGIN - 1, 1)) / count;
    const column = Math.min(this.fullColumn, fitted(room.width, columns));
    const row = Math.min(TREE_ROW, fitted(room.height, levels));
    this.hasLabels = column >= this.fullColumn - 12 && row >= 34;
    this.isFullSize = column === this.fullColumn && row === TREE_ROW;
    this.radius = clamp(Math.min(column, row) / 2.2, 2, this.hasLabels ? row / 4.5 : 11);
    this.row = row;
    for (const node of this.nodes) {
      node.x = TREE_MARGIN + node.column * column;
      node.y = TREE_MARGIN + node.level * row;
    }
    this.width = Math.floor(columns * column + 2 * TREE_MARGIN);
    this.height = Math.floor(levels * row + 2 * TREE_MARGIN);
    byId("tree-extent").style.width = `${this.width}px`;
    byId("tree-extent").style.height = `${this.height}px`;
    byId("zoom-in").disabled = this.isFullSize;
    byId("zoom-out").disabled = byId("zoom-fit").disabled = this.zoom === 1;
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
    const width = Math.min(clientWidth, this.width);
    const height = Math.min(clientHeight, this.height);
    const [from, to] = [left - 100, left + width + 100];
    const inView = this.nodes.filter(
      ({ x, y, parent = { x } }) =>
        y > top - TREE_ROW &&
        y < top + height + TREE_ROW &&
        Math.max(x, parent.x) > from &&
        Math.min(x, parent.x) < to,
    );
    const now = this.timeline.step;
    const branches = {
      future: inView.filter(({ first }) => first > now),
      past: inView.filter(({ first }) => first <= now),
      taken: inView.filter((node) => this.path.has(node)),
    };
    let marked = inView.filter(({ x }) => x > from && x < to);
    if (marked.length > MOST_MARKS) {
      const solutions = marked.filter(({ outcome }) => outcome?.kind === "solution");
      marked = [...new Set([...solutions.slice(0, MOST_MARKS), this.current])];
    }
    const drawing = byId("tree");
    drawing.setAttribute("viewBox", `${left} ${top} ${width} ${height}`);
    Object.assign(drawing.style, { width: `${width}px`, height: `${height}px` });
    drawing.replaceChildren(
      ...Object.entries(branches).map(([state, nodes]) => {
        const d = this.#edgesTo(nodes, (x) => clamp(x, from, to));
        return svg("path", { class: `branch ${state}`, d });
      }),
      ...marked.map((node) => this.#mark(node)),
    );
  }

  #stateOf(node) {
    return classes({ future: node.first > this.timeline.step, taken: this.path.has(node) });
  }

  // Those that fall on the same pixels are drawn once.
  #edgesTo(nodes, clip) {
    const edge = ({ x, y, parent }) =>
      parent ? `M${clip(parent.x) | 0} ${parent.y | 0}H${clip(x) | 0}V${y | 0}` : "";
    return [...new Set(nodes.map(edge))].join("");
  }

  #mark(node) {
    const { label, outcome, parent } = node;
    const kind = outcome?.kind ?? "inner";
    const radius = kind === "solution" ? Math.max(this.radius, 6) : this.radius;
    const isAhead = outcome && outcome.step > this.timeline.step;
    const mark = svg(
      "g",
      {
        class: `node ${kind} ${this.#stateOf(node)} ${isAhead ? "future" : ""}`,
        transform: `translate(${node.x} ${node.y})`,
      },
      svg("title", {}, label),
      svg("circle", { class: node === this.current ? "halo current" : "halo", r: radius + 3 }),
      svg("circle", { class: "disc", r: outcome ? radius : radius * 0.64 }),
    );
    if (outcome && radius >= 4) {
      const sign = svg("text", { class: "sign" }, kind === "fail" ? "✕" : "★");
      sign.style.fontSize = `${1.5 * radius}px`;
      mark.append(sign);
    }
    if (parent && this.hasLabels) {
      const y = -this.row / 2;
      mark.append(
        svg("rect", { class: "gap", x: -3, y: y - 7, width: 6, height: 14 }),
        svg("text", { class: "haloed", y }, shortened(label, LONGEST_BRANCH_LABEL)),
      );
    }
    mark.addEventListener("click", () => this.player.jumpTo(outcome?.step ?? node.first));
    return mark;
  }
}
