// The card of the selected order or vehicle. Its buttons do all that dragging does, and more.
class Panel {
  constructor(board) {
    this.board = board;
    this.element = make("aside.panel", {"aria-label": "Selection", tabindex: -1});
  }

  focus() {
    (this.element.querySelector(".actions :enabled") || this.element).focus();
  }

  draw() {
    const {board} = this, {plan, order, vehicles} = board, subject = JSON.stringify([order, vehicles]);
    if (subject !== this.subject) {
      Object.assign(this, {subject, choice: {}});
      this.element.scrollTop = 0;
    }
    this.element.hidden = order == null && !vehicles.length;
    board.keepingFocus(() => fill(this.element, order == null ? vehicles.map(name => this.vehicle(plan.rowOf.get(name))) : this.order(plan.orders.get(order))));
  }

  heading(title, colour) {
    return make("header", {style: {"--colour": colour}}, make("h2", {}, title), button("×", () => this.board.clear(), {"aria-label": "Close"}));
  }

  vehicle(row) {
    const full = row.fullest == null ? [] : [`Fullest: ${Math.round(100 * row.fullest)}% of what it holds`];
    return [
      this.heading(row.id, row.colour), make("p", {}, row.summary, row.closed && `. It is ${row.closed}.`),
      row.faults.map(fault => make("p.bad", {}, fault)), facts([...row.lines, ...full]),
    ];
  }

  order(order) {
    const {board} = this, {plan} = board, {id, stops} = order, calls = plan.callsOf(id), main = plan.mainStop(id);
    const options = stops.filter(stop => stop.action === "delivery").length;
    const title = stop => stop.action === "pickup" ? "Pickup" : options === 1 ? "Delivery" : `One of ${options} options`;
    const shown = stops.filter(stop => stop.action === "pickup" || stop === main);
    return [
      this.heading(`Order ${id}`, calls.at(-1)?.row.colour || "var(--trouble)"),
      main?.place && main.place !== id && make("p.place", {}, main.place),
      calls.map(call => this.call(call, calls.length > 1)),
      plan.unserved.has(id) && make("p.reason", {}, make("b", {}, "Not served. "), plan.unserved.get(id)),
      plan.isEditable && stops.length > 0 && this.actions(id, calls),
      plan.isEditable && !isFixed(plan, id) && moveForm(board, order, this.choice, () => this.draw()),
      stops.length === 1 ? facts([...main.lines, ...order.lines])
        : [facts(order.lines), shown.map(stop => [make("h3", {}, [title(stop), stop.place].filter(Boolean).join(": ")), facts(stop.lines)])],
    ];
  }

  call(call, isOneOfSeveral) {
    const {board} = this, {plan} = board, {row, visit} = call, stop = plan.stopOf(visit);
    const words = [
      make("b", {}, `${capital(visit.what)} ${plan.at(visit.start)}`), visit.off && make(`b.${visit.isLate ? "bad" : "warn"}`, {}, ` ${visit.off}`),
      make("small", {}, `${row.id}, stop ${visit.number} · ${stop ? `window ${stop.window}` : `hub ${visit.stop}`}${call.isLocked ? " · locked" : ""}`),
    ];
    if (!isOneOfSeveral) return make(".call", {}, words);
    const chosen = String(visit === board.call.visit), onclick = () => board.selectOrder(visit.order, visit);
    return make("button.call", {type: "button", "aria-pressed": chosen, "data-focus": `call ${visit.action} ${visit.stop}`, onclick}, words);
  }

  actions(id, calls) {
    const {board} = this, {plan} = board, isFree = !isFixed(plan, id), isPinned = plan.pins.has(id);
    const ask = (label, what, title, isOn = true) => button(label, () => board.change({do: what, order: id}), {title, disabled: !isOn});
    // The place is worked out when the request is sent, so that quick presses add up.
    const shift = (label, step) => button(label, () => board.change(() => {
      const call = board.order === id && board.call, gap = call && gapBeside(board.plan, call, step);
      return Number.isInteger(gap) && {do: "move", order: id, vehicle: call.row.id, gap, stop: call.visit.action};
    }), {disabled: !isFree || board.call.isLocked || gapBeside(plan, board.call, step) == null, title: `One stop ${label.toLowerCase()} on its route`});
    const pin = ask(isPinned ? "Unpin" : "Pin", isPinned ? "unpin" : "pin", `When the day is planned again, a pinned order stays ${calls.length ? "on its vehicle" : "off the plan"}.`);
    pin.dataset.focus = "pin";
    return make(".actions", {},
      calls.length ? [shift("Earlier", -1), shift("Later", 1)] : ask("What would serve it?", "remedies"), pin, ask("Edit", "edit"),
      calls.length > 0 && ask("Take off", "take off", "It stays in the day, on no route.", isFree),
      ask("Cancel order", "cancel", "It leaves the day. Undo brings it back.", !calls.some(call => call.isLocked)));
  }
}
