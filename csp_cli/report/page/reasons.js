// Why a value went: the events in force that took it.

const MOST_REASONS = 50;

class ReasonView {
  constructor(timeline, player) {
    Object.assign(this, { timeline, player, element: byId("reason") });
  }

  // A real variable has no interval: every narrowing is a reason.
  ask(variable, interval) {
    this.player.pause();
    this.question = { variable, interval };
    this.render();
  }

  render() {
    const causes = this.question ? this.#causes(this.question) : [];
    const answer = causes.map(({ step }) => step).join();
    if (answer === this.answer) return; // A screen reader would read it out again.
    this.answer = answer;
    this.element.classList.toggle("answered", causes.length > 0);
    if (!causes.length) {
      this.question = null;
      this.element.replaceChildren("Choose a crossed-out value to see why it went.");
      return;
    }
    const older = causes.length - MOST_REASONS;
    this.element.replaceChildren(
      older > 0 ? `${quantity(older, "earlier removal")}, and then:` : "",
      ...causes.slice(-MOST_REASONS).map((event) => this.#lineFor(event)),
    );
  }

  #causes({ variable, interval }) {
    const losses = this.timeline.lossesOf(variable);
    return interval ? losses.filter(({ values }) => overlaps(values, interval)) : losses;
  }

  #lineFor({ step, kind, text }) {
    const isChoice = ["decide", "retry", "backtrack", "assign"].includes(kind);
    const jump = button("", `Step ${counted(step)}`, () => this.player.jumpTo(step));
    return html("p", "", jump, html("span", "", isChoice ? `The search chose to ${text}` : text));
  }
}
