// The figures, the last change, and the rules that the plan breaks.
const MOST_FAULTS = 200;

class Strip {
  constructor(board) {
    this.board = board;
    this.figures = make(".figures");
    this.words = make("p.words", {role: "status"});
    this.element = make("header.strip", {}, this.figures, this.words);
    this.faults = make(".faults", {role: "alert"});
  }

  draw() {
    const {board} = this, {plan} = board, {costChange: change, faults} = plan;
    const isBad = {"Served": plan.unserved.size, "Broken rules": faults.length};
    fill(this.figures, Object.entries(plan.figures).map(([label, value]) => make(".figure", {},
      make("small", {}, label), make(`b.${isBad[label] ? "bad" : ""}`, {"data-figure": label}, value),
      label === "Cost" && change && make(`span.change.${change[0] === "+" ? "dearer" : "cheaper"}`, {title: "From the version before"}, change))));
    const hint = plan.isEditable ? "Drag a stop to another row of the timeline, or click one to see what you can do." : "";
    this.say(plan.refusal || plan.words || hint, Boolean(plan.refusal));
    this.faults.hidden = !faults.length;
    const more = faults.length - MOST_FAULTS;
    fill(this.faults, faults.slice(0, MOST_FAULTS).map(fault => {
      const row = plan.rows.find(own => own.faults.includes(fault));
      return row ? button(fault, () => board.toggleVehicle(row.id)) : make("p", {}, fault);
    }), more > 0 && make("p", {}, `And ${more} more.`));
  }

  say(words, isRefusal = true) {
    this.words.textContent = this.words.title = words;
    this.words.classList.toggle("refusal", isRefusal);
  }
}
