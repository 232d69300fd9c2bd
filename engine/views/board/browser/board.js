// The board holds the one selection, and has the views follow it.
class Board {
  constructor(link, subject) {
    Object.assign(this, {link, subject, order: null, vehicles: [], query: "", matches: null});
    Object.assign(this, {
      strip: new Strip(this), list: new OrderList(this), map: new BoardMap(this), panel: new Panel(this),
      timeline: new Timeline(this), drag: new Drag(this), tip: make(".tip", {hidden: true}),
    });
    const stage = make("section.stage", {"aria-label": "Map"}, this.map.element, this.strip.faults, this.panel.element);
    this.element = make(".board", {}, this.strip.element, this.list.element, stage, this.timeline.element, this.tip);
    link.onState = () => this.element.setAttribute("aria-busy", link.isChanging);
  }

  show(data) {
    // A redraw of the page for some other reason must not end a drag, or close a menu.
    const {fresh, answered, ...shown} = data, state = JSON.stringify(shown), before = this.plan;
    if (state === this.state && !data.refusal) return;
    this.state = state;
    const drawn = JSON.stringify({...shown, selected: null}), isSamePlan = drawn === this.drawn && !data.refusal;
    this.drawn = drawn;
    // The address counts only when it has changed, and the browser is not about to change it again.
    const isNamed = !this.link.open && !this.link.waiting.length && String(data.selected) !== String(this.vehicles);
    if (isNamed) Object.assign(this, {vehicles: data.selected, order: data.selected.length ? null : this.order});
    if (isSamePlan) return isNamed && this.follow();
    this.drag.cancel();
    const plan = this.plan = new Plan(data, name => this.link.parts.get(name), before);
    this.vehicles = this.vehicles.filter(name => plan.rowOf.has(name));
    if (!plan.orders.has(this.order)) this.order = null;
    this.matches = matching(plan, this.query);
    // Room for the vehicles that go out, and for a spare one to drop a stop on.
    const rows = Math.min(plan.rows.filter(row => row.duty).length + 2.5, plan.rows.length);
    if (before?.rows.length !== plan.rows.length) this.element.style.setProperty("--rows", rows);
    this.fit();
    this.keepingFocus(() => [this.strip, this.timeline, this.list, this.panel, this.map].forEach(view => view.draw()));
    this.element.classList.toggle("mapless", !this.map.map);
    if (!before && this.vehicles.length) this.map.reveal();
    if (before?.version !== plan.version) this.timeline.reveal();
  }

  // Down to the bottom of the window, whatever stands above it.
  fit() {
    const scrolled = document.querySelector("[data-testid=stMain]")?.scrollTop || 0;
    this.element.style.height = `${Math.max(innerHeight - this.element.getBoundingClientRect().top - scrolled - 12, 560)}px`;
  }

  // The selected order's stop that was clicked, or else its last.
  get call() {
    const calls = this.plan.callsOf(this.order);
    return calls.find(({visit}) => visit.action === this.visit?.action && visit.stop === this.visit.stop) || calls.at(-1);
  }

  selectOrder(order, visit = null, reveals = true) {
    Object.assign(this, {order, visit});
    this.setVehicles([], reveals);
  }

  toggleVehicle(name, isAdded = false) {
    const others = this.vehicles.filter(own => own !== name), wasChosen = others.length < this.vehicles.length;
    this.order = null;
    this.setVehicles(isAdded ? (wasChosen ? others : [...others, name]) : wasChosen && !others.length ? [] : [name]);
  }

  clear() {
    this.selectOrder(null, null, false);
  }

  setVehicles(vehicles, reveals = true) {
    const isOther = String(vehicles) !== String(this.vehicles);
    this.vehicles = vehicles;
    if (isOther) this.link.ask(() => ({do: "select", vehicles: this.vehicles}));
    this.follow(reveals);
  }

  follow(reveals = true) {
    this.list.draw();
    this.panel.draw();
    this.timeline.highlight();
    this.map.highlight();
    if (this.order != null || reveals) this.list.reveal();
    if (reveals) [this.timeline, this.map].forEach(view => view.reveal());
  }

  search(query) {
    Object.assign(this, {query, matches: matching(this.plan, query)});
    this.list.scroller.scrollTop = 0;
    this.follow(false);
  }

  // A request that is given as it is belongs to the version now shown. A function is asked when its turn comes.
  change(request) {
    const seen = this.plan.version;
    this.link.ask(() => {
      if (typeof request !== "function") return {...request, seen};
      const made = request();
      return made && {...made, seen: this.plan.version};
    }, true);
  }

  tell(lines, pointer) {
    if ((this.tip.hidden = !lines)) return;
    const {offsetWidth, offsetHeight} = fill(this.tip, tipOf(lines));
    this.tip.style.left = `${Math.min(pointer.clientX + 14, innerWidth - offsetWidth - 8)}px`;
    this.tip.style.top = `${Math.max(pointer.clientY - offsetHeight - 16, 4)}px`;
  }

  // Controls are made anew on each redraw, so the keyboard is put back on the one that took its place.
  keepingFocus(redraw) {
    const active = this.element.getRootNode().activeElement, name = active?.dataset.focus;
    redraw();
    if (!name || active.isConnected) return;
    const again = [...this.element.querySelectorAll("[data-focus]:enabled")].find(own => own.dataset.focus === name);
    (again || (this.panel.element.hidden ? this.list.scroller : this.panel.element)).focus({preventScroll: true});
  }

  press(event) {
    if (!this.plan || !this.element.isConnected || document.querySelector("[role=dialog]")) return;
    const target = event.composedPath()[0], key = event.key?.toLowerCase();
    const isTyping = target.matches?.("input, textarea, [contenteditable]") && !(target === this.list.box && !target.value);
    if (key === "escape" && !isTyping) return this.drag.isOn ? this.drag.cancel() : this.clear();
    if (isTyping) return;
    if (key === "/") this.list.box.focus();
    else if ((event.ctrlKey || event.metaKey) && (key === "z" || key === "y") && this.plan.isEditable)
      this.change(() => ({do: key === "y" || event.shiftKey ? "redo" : "undo"}));
    else return;
    event.preventDefault();
  }
}
