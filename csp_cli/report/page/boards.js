// Boards. Each arranges the rows of the domain grid, one for each variable, in its own way.

function styled(element, properties) {
  for (const [name, value] of Object.entries(properties)) {
    element.style.setProperty(`--${name}`, value);
  }
  return element;
}

const longest = (words) => Math.max(1, ...words.map((word) => word.length));

function arrangeGrid({ rows, columns, boxes }, elements, words) {
  const width = columns.length;
  const index = (text) => html("span", "index", text);
  const isBorder = (at, other) => boxes.length > 0 && boxes[at] !== boxes[other];
  elements.forEach((cell, at) => {
    cell.classList.toggle("box-left", at % width > 0 && isBorder(at, at - 1));
    cell.classList.toggle("box-top", at >= width && isBorder(at, at - width));
  });
  const cells = rows.flatMap((name, row) => [
    index(name),
    ...elements.slice(row * width, (row + 1) * width),
  ]);
  const across = Math.ceil(Math.sqrt(words.length / longest(words)));
  return styled(html("div", "", index(""), ...columns.map(index), ...cells), {
    columns: width,
    across,
    wide: width * (across * (longest(words) * 0.62 + 0.5) + 0.3) + longest(rows) * 0.62 + 1,
    tall: rows.length * (Math.ceil(words.length / across) * 1.1 + 0.3) + 1.6,
    letters: longest(words),
  });
}

function arrangeChessboard(_, elements, words, variables) {
  const name = longest(variables.map(({ name }) => name)) * 0.62 + 1.2;
  const square = Math.max(2.4, longest(words) * 0.62 + 0.6);
  return styled(html("div", "", ...elements), {
    name: `${name}em`,
    square: `${square}em`,
    wide: name + square * words.length + 0.5,
    tall: square * words.length + 0.5,
  });
}

function arrangeLogicGrid({ groups }, elements, words, variables) {
  const name = longest(variables.map(({ name }) => name)) * 0.62 + 1.2;
  const square = Math.max(1.6, longest(words) * 0.62 + 0.6);
  const across = groups.length > 6 ? 3 : 2;
  const blocks = groups.map(([title, members]) =>
    html("div", "group", html("h3", "", title), ...members.map((at) => elements[at])),
  );
  const rows = Math.max(...groups.map(([, members]) => members.length));
  return styled(html("div", "", ...blocks), {
    across,
    name: `${name}em`,
    square: `${square}em`,
    wide: across * (name + (square + 0.15) * words.length + 1),
    tall: Math.ceil(groups.length / across) * (rows * 1.62 + 2),
  });
}

function arrangeNetwork({ places, edges }, elements, _, variables) {
  const percent = (share) => `${100 * share}%`;
  const lines = edges.map((ends) => {
    const [[x1, y1], [x2, y2]] = ends.map((at) => places[at].map(percent));
    return svg("line", { x1, y1, x2, y2 });
  });
  elements.forEach((node, at) => {
    [node.style.left, node.style.top] = places[at].map(percent);
  });
  const words = variables.map((x) => valuesOf(x.declared).map((value) => spell(x, value)));
  const widest = longest([...words.flat(), ...variables.map(({ name }) => name)]);
  const node = Math.max(5, widest * 0.62 + 2);
  return styled(html("div", "", svg("svg", {}, ...lines), ...elements), {
    node: `${node}em`,
    wide: 5.2 * node,
    tall: 30,
  });
}

const ARRANGERS = {
  grid: arrangeGrid,
  chessboard: arrangeChessboard,
  logic: arrangeLogicGrid,
  network: arrangeNetwork,
};

// `--wide` and `--tall` are its size in ems, from which the style sheet scales it to fit.
function arrangeBoard(board, elements, variables) {
  const words = valuesOf(toIntervals(board.values ?? [])).map((each) => spell(variables[0], each));
  const element = ARRANGERS[board.kind](board, elements, words, variables);
  element.className = `board ${board.kind}`;
  return element;
}
