// Moving through the trace, and saying where it stands.

const KIND_LABELS = {
  start: "○ Start",
  remove: "− Removal",
  narrow: "− Narrowing",
  row: "∕ Row",
  filtered: "= Filtered",
  decide: "→ Decision",
  fail: "✕ Failure",
  backtrack: "← Backtrack",
  solution: "★ Solution",
  restart: "↺ Restart",
  cut: "✂ Cut",
  retry: "→ Decision",
  "dead-end": "← Dead end",
  conflict: "? Conflict set",
  assign: "→ Value",
  arc: ": Arc",
  queue: "+ Queue",
};

class Player {
  views = [];
  #frame = null;

  constructor(timeline) {
    this.timeline = timeline;
    byId("slider").max = timeline.lastStep;
    byId("slider").addEventListener("input", ({ target }) => this.jumpTo(target.valueAsNumber));
    byId("back").addEventListener("click", () => this.jumpBy(-1));
    byId("forward").addEventListener("click", () => this.jumpBy(1));
    byId("play").addEventListener("click", () => this.toggle());
  }

  jumpTo(step) {
    this.pause();
    this.#show(step);
  }

  jumpBy(steps) {
    this.jumpTo(this.timeline.step + steps);
  }

  // To the nearest of the steps in that direction, if there is one.
  jumpAmong(steps, direction) {
    const now = this.timeline.step;
    const target = direction > 0 ? steps.find((s) => s > now) : steps.findLast((s) => s < now);
    this.jumpTo(target ?? now);
  }

  toggle() {
    if (this.#frame === null) this.#play();
    else this.pause();
  }

  pause() {
    cancelAnimationFrame(this.#frame);
    this.#frame = null;
    byId("play").textContent = "Play";
    byId("event").ariaLive = "polite";
  }

  #play() {
    const { timeline } = this;
    if (timeline.step === timeline.lastStep) this.#show(0);
    byId("play").textContent = "Pause";
    byId("event").ariaLive = "off"; // Speech could not keep up.
    let stepsDue = 1;
    let before = null;
    const advance = (now) => {
      // A tab gets no frames while it is hidden, and should not leap ahead on its return.
      const seconds = Math.min((now - (before ?? now)) / 1000, 0.25);
      before = now;
      stepsDue += seconds * Number(byId("speed").value);
      if (stepsDue >= 1) this.#show(timeline.step + Math.floor(stepsDue));
      stepsDue %= 1;
      if (timeline.step === timeline.lastStep) this.pause();
      else this.#frame = requestAnimationFrame(advance);
    };
    this.#frame = requestAnimationFrame(advance);
  }

  #show(wanted) {
    this.timeline.seek(wanted);
    const { step, lastStep, event } = this.timeline;
    byId("slider").value = step;
    byId("counter").textContent = `${counted(step)} / ${counted(lastStep)}`;
    byId("counter").style.minWidth = `${2 * counted(lastStep).length + 3}ch`;
    byId("event").className = event.kind;
    byId("event-kind").textContent = KIND_LABELS[event.kind];
    byId("event-text").textContent = event.text;
    for (const view of this.views) view.render();
  }
}
