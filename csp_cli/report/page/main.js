// Puts the parts together, and gives them their keys.

function setUpTheme() {
  const system = matchMedia("(prefers-color-scheme: dark)");
  const root = document.documentElement;
  const setDark = (isDark) => {
    root.dataset.theme = isDark ? "dark" : "light";
    byId("theme").textContent = isDark ? "Light theme" : "Dark theme";
  };
  setDark(system.matches);
  system.addEventListener("change", () => setDark(system.matches));
  byId("theme").addEventListener("click", () => setDark(root.dataset.theme !== "dark"));
}

function showHeading({ title, level, verdict }, timeline) {
  document.title = `${title} · csp trace`;
  byId("title").textContent = title;
  byId("verdict").textContent = `${level} · ${verdict}`;
  const [cut] = timeline.eventsOf("cut");
  if (!cut) return;
  byId("cut").hidden = false;
  byId("cut").textContent =
    `✂ This trace is cut after ${quantity(cut.step - 1, "event")}, so it does not show the ` +
    "whole run. Raise --max-events to see more.";
}

// Whether the focused control has its own use for the key.
function isTaken({ target, key }) {
  if (target.matches("select, input[type=search]")) return true;
  return key === " " && target.matches("button, input[type=checkbox]");
}

function bindKeys(actions) {
  document.addEventListener("keydown", (press) => {
    const action = actions[press.key.toLowerCase()];
    if (!action || press.ctrlKey || press.metaKey || press.altKey || isTaken(press)) return;
    press.preventDefault();
    action(press.shiftKey);
  });
  // After a click with a pointer, Space should play and not work that control again.
  document.addEventListener("click", ({ target, detail }) => {
    if (detail > 0) target.closest("button")?.blur();
  });
  for (const menu of document.querySelectorAll("select")) {
    let isByPointer = false;
    menu.addEventListener("pointerdown", () => (isByPointer = true));
    menu.addEventListener("keydown", () => (isByPointer = false));
    menu.addEventListener("change", () => isByPointer && menu.blur());
  }
}

function main() {
  const data = JSON.parse(byId("data").textContent);
  const timeline = new Timeline(data);
  setUpTheme();
  showHeading(data, timeline);

  const player = new Player(timeline);
  const reasons = new ReasonView(timeline, player);
  const tree = new TreeView(timeline, player);
  const solutions = new SolutionView(timeline, player);
  player.views = [
    reasons,
    solutions,
    new GraphView(timeline),
    new PolygonView(timeline),
    new GridView(timeline, reasons, data.board),
    new SourceView(timeline, data.files),
    tree,
  ];
  player.jumpTo(0);

  const nodeSteps = tree.nodes.map(({ first }) => first);
  bindKeys({
    " ": () => player.toggle(),
    arrowleft: (shift) => player.jumpBy(shift ? -10 : -1),
    arrowright: (shift) => player.jumpBy(shift ? 10 : 1),
    home: () => player.jumpTo(0),
    end: () => player.jumpTo(timeline.lastStep),
    f: () => player.jumpTo(timeline.eventsOf("filtered")[0]?.step ?? timeline.lastStep),
    n: (shift) => player.jumpAmong(nodeSteps, shift ? -1 : 1),
    s: (shift) => player.jumpAmong(solutions.steps, shift ? -1 : 1),
    "+": () => tree.zoomBy(2),
    "=": () => tree.zoomBy(2),
    "-": () => tree.zoomBy(1 / 2),
    0: () => tree.zoomBy(0),
    t: () => byId("theme").click(),
  });
}

main();
