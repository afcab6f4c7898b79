// The trace, replayed once so that any step can be reached at once.
//
// Step 0 is the start, and step n is just after the nth event. Each change of a domain points to
// the change that was in force before it, so the changes form a tree. To seek is to undo up to the
// common ancestor and redo down from it: the branches abandoned in between cost nothing.

class Timeline {
  constructor({ variables, constraints, events }) {
    this.variables = variables.map((each, index) => ({
      ...each,
      index,
      declared: each.range ?? toIntervals(each.values),
    }));
    this.constraints = constraints;
    const start = ["start", "Every variable has the domain it was declared with.", 0, -1, null, -1];
    this.events = [start, ...events].map(
      ([kind, text, depth, variable, values, constraint, more, clues = []], step) => ({
        step,
        kind,
        text,
        depth,
        variable: this.variables[variable],
        values: values && (kind === "narrow" ? values : toIntervals(values)),
        constraint: constraints[constraint],
        clues: clues.map((at) => constraints[at]),
        more,
      }),
    );
    this.lastStep = events.length;
    this.newest = { height: 0 };
    this.newestOf = this.variables.map(() => null);
    this.newestAt = this.#replay();
    this.seek(0);
  }

  get event() {
    return this.events[this.step];
  }

  seek(step) {
    this.step = clamp(step, 0, this.lastStep);
    this.#moveTo(this.newestAt[this.step]);
  }

  // A set of integers, or a real variable's [min, max].
  domainOf(variable) {
    return this.newestOf[variable.index]?.domain ?? variable.declared;
  }

  // The events still in force that took something from the variable, oldest first.
  lossesOf(variable) {
    const losses = [];
    for (let change = this.newestOf[variable.index]; change; change = change.replaced) {
      losses.push(change.event);
      if (change.event.kind === "assign") break;
    }
    return losses.reverse();
  }

  eventsOf(kind) {
    return this.events.filter((event) => event.kind === kind);
  }

  #replay() {
    const atDecision = [];
    let atSearchStart = this.newest;
    return this.events.map((event) => {
      if (event.kind === "filtered") atSearchStart = this.newest;
      if (event.kind === "decide") atDecision.push(this.newest);
      const { kind, depth } = event;
      const goesBack = kind === "backtrack" || kind === "dead-end";
      if (kind === "restart") this.#moveTo(atSearchStart);
      if (kind === "retry") this.#moveTo(atDecision[depth - 1]);
      if (goesBack && atDecision.length > depth) this.#moveTo(atDecision[depth]);
      atDecision.length = depth;
      if (event.variable && event.values) this.#apply(this.#changeFor(event));
      return this.newest;
    });
  }

  #changeFor(event) {
    const { variable, values } = event;
    const before = event.kind === "assign" ? variable.declared : this.domainOf(variable);
    return {
      event,
      domain: variable.range ? values : without(before, values),
      replaced: this.newestOf[variable.index],
      parent: this.newest,
      height: this.newest.height + 1,
    };
  }

  #apply(change) {
    this.newest = this.newestOf[change.event.variable.index] = change;
  }

  #moveTo(target) {
    const toRedo = [];
    while (this.newest !== target) {
      if (this.newest.height > target.height) {
        this.newestOf[this.newest.event.variable.index] = this.newest.replaced;
        this.newest = this.newest.parent;
      } else {
        toRedo.push(target);
        target = target.parent;
      }
    }
    toRedo.reverse().forEach((change) => this.#apply(change));
  }
}
