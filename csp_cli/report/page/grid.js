// The domains: a cell for each value where there are few, and intervals where there are many.

const VARIABLES_A_PAGE = 100;
const MOST_IN_ONE_COLUMN = 10;
const MOST_CELLS = 20n;
const MOST_INTERVALS = 40;

const hasCells = (variable) => !variable.range && sizeOf(variable.declared) <= MOST_CELLS;

class GridView {
  constructor(timeline, reasons, board) {
    Object.assign(this, { timeline, reasons, board, scroller: byId("grid") });
    this.scroller.classList.toggle("fitted", Boolean(board));
    const pageSize = board ? timeline.variables.length : VARIABLES_A_PAGE;
    this.pager = new Pager(byId("grid-pager"), pageSize, (page) => this.#showPage(page));
    this.pager.fill(timeline.variables);
    byId("find").hidden = Boolean(board) || timeline.variables.length <= 30;
    byId("find").addEventListener("input", ({ target }) => {
      const wanted = target.value.trim().toLowerCase();
      this.pager.fill(timeline.variables.filter(({ name }) => name.toLowerCase().includes(wanted)));
    });
  }

  render() {
    const { variable } = this.timeline.event;
    if (variable) this.pager.turnToItem(variable);
    this.#updateRows();
    if (this.rows.has(variable)) reveal(this.scroller, this.rows.get(variable).element);
  }

  #showPage(variables) {
    this.rows = new Map(variables.map((variable) => [variable, this.#rowFor(variable)]));
    const elements = [...this.rows.values()].map((row) => row.element);
    this.scroller.replaceChildren(
      this.board ? arrangeBoard(this.board, elements, variables) : this.#list(elements, variables),
    );
    this.#updateRows();
  }

  #list(elements, variables) {
    const table = html("div", "rows", ...elements);
    table.classList.toggle("few", variables.length <= MOST_IN_ONE_COLUMN);
    const longestName = Math.max(1, ...variables.map(({ name }) => name.length));
    table.style.setProperty("--name-width", `${Math.min(longestName, 18) + 2}ch`);
    table.style.setProperty("--values-width", `${Math.max(0, ...variables.map(widthOfValues))}ch`);
    return variables.length ? table : html("p", "note", "No such variable.");
  }

  #rowFor(variable) {
    const values = html("div", "values");
    const element = html("div", "row", html("span", "name", variable.name), values);
    element.role = "group";
    element.ariaLabel = variable.name;
    return { element, values };
  }

  #updateRows() {
    const { event } = this.timeline;
    for (const [variable, row] of this.rows) {
      const domain = this.timeline.domainOf(variable);
      const isActive = variable === event.variable;
      if (domain === row.domain && !isActive && !row.isActive) continue;
      Object.assign(row, { domain, isActive });
      row.element.classList.toggle("active", isActive);
      const parts = variable.range
        ? this.#realParts(variable, domain, isActive)
        : this.#integerParts(variable, domain, (isActive && event.values) || []);
      row.element.classList.toggle("settled", !variable.range && sizeOf(domain) === 1n);
      row.element.classList.toggle("emptied", !domain.length);
      row.values.replaceChildren(...parts);
    }
  }

  #integerParts(variable, domain, justGone) {
    const isFixed = sizeOf(domain) === 1n;
    const longGone = without(without(variable.declared, domain), justGone);
    const isInCells = this.board || hasCells(variable);
    const absent = without(toIntervals(this.board?.values ?? []), variable.declared);
    const piecesOf = (set, state) => {
      const intervals = isInCells ? valuesOf(set).map((value) => [value, value]) : set;
      return intervals.map((interval) => ({ interval, state }));
    };
    const pieces = [
      ...piecesOf(domain, isFixed ? "fixed" : "open"),
      ...piecesOf(justGone, "removed fresh"),
      ...piecesOf(longGone, "removed"),
      ...piecesOf(absent, "absent"),
    ].sort((a, b) => ascending(a.interval[0], b.interval[0]));
    const cellFor = ({ interval, state }) =>
      this.#cell(variable, spellInterval(variable, interval), state, interval);
    if (isInCells) return pieces.map(cellFor);

    const cells = pieces.slice(0, MOST_INTERVALS).map(cellFor);
    const rest = pieces.slice(MOST_INTERVALS);
    if (rest.length) {
      const span = [rest[0].interval[0], rest.at(-1).interval[1]];
      cells.push(
        button("value", `${counted(rest.length)} more`, () => this.reasons.ask(variable, span)),
      );
    }
    const stretches = domain.map(([low, high]) => [Number(low), Number(high) + 1]);
    const whole = [Number(variable.declared[0][0]), Number(variable.declared.at(-1)[1]) + 1];
    return [...cells, bar(whole, stretches)];
  }

  #realParts(variable, [min, max], isActive) {
    const [least, most] = variable.declared;
    const gone = (label) => this.#cell(variable, label, isActive ? "removed fresh" : "removed");
    const isEmpty = approximate(min) > approximate(max);
    if (isEmpty) return [gone(`${least}..${most}`)];
    return [
      ...(min === least ? [] : [gone(`< ${min}`)]),
      this.#cell(variable, min === max ? min : `${min}..${max}`, min === max ? "fixed" : "open"),
      ...(max === most ? [] : [gone(`> ${max}`)]),
      bar([least, most].map(approximate), [[min, max].map(approximate)]),
    ];
  }

  #cell(variable, label, state, interval) {
    if (state === "absent") return html("span", "absent");
    if (!state.startsWith("removed")) {
      const colour = variable.colours?.[Number(interval[0]) - 1];
      const cell = html("span", `value ${state} ${colour ? "coloured" : ""}`, label);
      cell.dataset.word = label;
      return colour ? styled(cell, { colour }) : cell;
    }
    const cell = button(`value ${state}`, label, () => this.reasons.ask(variable, interval));
    cell.ariaLabel = `Why did ${variable.name} lose ${label}?`;
    return cell;
  }
}

// In characters, to choose how many columns of rows fit side by side.
function widthOfValues(variable) {
  if (!hasCells(variable)) return 26;
  const widthOf = (value) => Math.max(3, spell(variable, value).length + 1) + 0.4;
  return valuesOf(variable.declared).reduce((width, value) => width + widthOf(value), 0);
}

// What is left of a wide domain, to scale.
function bar([start, end], stretches) {
  const percent = (length) => `${(100 * length) / (end - start || 1)}%`;
  const element = html("span", "bar");
  for (const [low, high] of stretches.slice(0, 200)) {
    const stretch = element.appendChild(html("span", ""));
    Object.assign(stretch.style, { left: percent(low - start), width: percent(high - low) });
  }
  return element;
}
