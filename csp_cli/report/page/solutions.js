// The latest solution found by this step.

class SolutionView {
  constructor(timeline, player) {
    this.timeline = timeline;
    this.solutions = timeline.eventsOf("solution");
    this.steps = this.solutions.map(({ step }) => step);
    byId("solutions-panel").hidden = !this.steps.length;
    byId("previous-solution").addEventListener("click", () => player.jumpAmong(this.steps, -1));
    byId("next-solution").addEventListener("click", () => player.jumpAmong(this.steps, 1));
  }

  render() {
    const { steps } = this;
    const now = this.timeline.step;
    const place = steps.findLastIndex((step) => step <= now);
    byId("solution").textContent = this.solutions[place]?.more ?? "";
    byId("previous-solution").disabled = !(steps[0] < now);
    byId("next-solution").disabled = !(steps.at(-1) > now);
    byId("solutions-note").textContent = this.#summary(place);
  }

  #summary(place) {
    const total = counted(this.steps.length);
    if (place < 0) return `None yet; ${total} to come.`;
    return `${counted(place + 1)} of ${total}, at step ${counted(this.steps[place])}`;
  }
}
