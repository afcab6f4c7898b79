// The region of two real variables, as each row cuts it.

const PLOT = { left: 60, right: 420, top: 26, bottom: 236, width: 480, height: 270 };
const MOST_LABELLED_CORNERS = 8;

class PolygonView {
  constructor(timeline) {
    this.timeline = timeline;
    this.axes = timeline.variables.filter(({ range }) => range);
    this.rows = timeline.eventsOf("row");
    byId("polygon-panel").hidden = this.axes.length !== 2;
    byId("polygon").setAttribute("viewBox", `0 0 ${PLOT.width} ${PLOT.height}`);
  }

  render() {
    if (this.axes.length !== 2) return;
    const [[left, right], [bottom, top]] = this.axes.map(({ range }) => range);
    const box = [
      [left, bottom],
      [right, bottom],
      [right, top],
      [left, top],
    ];
    const applied = this.rows.filter(({ step }) => step <= this.timeline.step);
    const regions = [box, ...applied.map(({ more }) => more)];
    const corners = regions.at(-1);
    const isCutting = this.timeline.event.kind === "row";
    byId("polygon").replaceChildren(
      this.#shape(box, "box"),
      ...(isCutting ? [this.#shape(regions.at(-2), "cut-off")] : []),
      this.#shape(corners, "region"),
      ...this.#axisLabels(),
      ...corners.flatMap((corner) => this.#corner(corner, corners)),
    );
    const last = applied.at(-1);
    byId("polygon-note").textContent = last
      ? `Row ${applied.length} of ${this.rows.length}, ${last.constraint.name}.` +
        (corners.length ? "" : " Nothing is left.") +
        (isCutting ? " What it cuts off has a dashed outline." : "")
      : "The declared bounds, before any row.";
  }

  #place(corner) {
    const [across, up] = this.axes.map(({ range }, axis) => {
      const [min, max] = range.map(approximate);
      return max > min ? (approximate(corner[axis]) - min) / (max - min) : 0.5;
    });
    return [
      PLOT.left + across * (PLOT.right - PLOT.left),
      PLOT.bottom + up * (PLOT.top - PLOT.bottom),
    ];
  }

  #shape(corners, className) {
    return svg("polygon", {
      class: className,
      points: corners.map((c) => this.#place(c)).join(" "),
    });
  }

  #corner(corner, corners) {
    const [x, y] = this.#place(corner);
    const label = `(${corner.join(", ")})`;
    const dot = svg("circle", { class: "corner", cx: x, cy: y, r: 4 }, svg("title", {}, label));
    if (corners.length > MOST_LABELLED_CORNERS) return [dot];
    // Away from the region's middle, as far as the axes allow, so as not to lie on an edge.
    const middle = (axis) =>
      corners.reduce((sum, each) => sum + this.#place(each)[axis], 0) / corners.length;
    const reach = 4 * label.length + 6;
    const at = {
      x: clamp(x + (x < middle(0) ? -reach : reach), PLOT.left + reach, PLOT.width - reach),
      y: Math.min(y + (y > middle(1) ? 13 : -13), PLOT.bottom - 13),
    };
    return [dot, svg("text", { class: "haloed", ...at }, label)];
  }

  #axisLabels() {
    const [across, up] = this.axes;
    const { left, right, top, bottom } = PLOT;
    const text = (x, y, label, more = {}) => svg("text", { class: "axis", x, y, ...more }, label);
    const upright = { transform: `translate(${left - 24} ${(top + bottom) / 2}) rotate(-90)` };
    return [
      text(left, bottom + 18, across.range[0]),
      text(right, bottom + 18, across.range[1]),
      text((left + right) / 2, bottom + 18, across.name),
      text(left - 24, bottom, up.range[0]),
      text(left - 24, top, up.range[1]),
      text(0, 0, up.name, up.name.length > 3 ? upright : { x: left - 24, y: (top + bottom) / 2 }),
    ];
  }
}
