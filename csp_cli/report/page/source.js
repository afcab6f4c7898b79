// The model's text, with the lines of the active constraint marked.

const LINES_A_PAGE = 400;

class SourceView {
  constructor(timeline, files) {
    this.timeline = timeline;
    this.scroller = byId("model");
    // With no text to show, as for FlatZinc, a constraint is listed by its name.
    const unplaced = timeline.constraints.filter((constraint) => constraint.file < 0);
    this.listed = new Map(
      unplaced.map((each) => [each, { number: "", pieces: [["", each.name]] }]),
    );
    this.linesOfFile = files.map(({ lines }) =>
      lines.map((pieces, place) => ({ number: place + 1, pieces })),
    );
    const titleOf = ({ name }) =>
      files.length > 1 ? [{ number: "", pieces: [["file", name]] }] : [];
    this.pager = new Pager(byId("model-pager"), LINES_A_PAGE, (lines) => this.#showPage(lines));
    this.pager.fill([
      ...files.flatMap((file, place) => [...titleOf(file), ...this.linesOfFile[place]]),
      ...this.listed.values(),
    ]);
  }

  render() {
    const lines = this.#activeLines();
    const [first] = lines;
    if (first) this.pager.turnToItem(first);
    this.#mark();
    // The first goes last, so that it is the one in view if they cannot all be.
    for (const line of lines.toReversed()) {
      if (this.elements.has(line)) reveal(this.scroller, this.elements.get(line));
    }
  }

  #activeLines() {
    const { constraint, clues } = this.timeline.event;
    return (constraint ? [constraint, ...clues] : []).flatMap((each) =>
      each.file < 0
        ? [this.listed.get(each)]
        : this.linesOfFile[each.file].slice(each.first - 1, each.last),
    );
  }

  #showPage(lines) {
    const elementFor = ({ number, pieces }) => {
      const code = html("code", "");
      for (const [name, text] of pieces) code.append(name ? html("span", name, text) : text);
      return html("div", "line", html("span", "line-number", number), code);
    };
    this.elements = new Map(lines.map((line) => [line, elementFor(line)]));
    this.scroller.replaceChildren(...this.elements.values());
    this.#mark();
  }

  #mark() {
    const active = new Set(this.#activeLines());
    for (const [line, element] of this.elements)
      element.classList.toggle("active", active.has(line));
  }
}
