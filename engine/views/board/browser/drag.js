// Dragging an order, from the timeline or the list, to a gap in a row or onto a vehicle's name.
const DRAG_AFTER = 5, SCROLL_EDGE = 26, SCROLL_STEP = 7;

class Drag {
  constructor(board) {
    Object.assign(this, {board, isOn: false, marker: make(".marker")});
  }

  // A press that does not move is a click. With no `visit`, the whole order is dragged.
  press(down, id, visit, click, mayDrag = true) {
    if (down.button) return;
    this.cancel();
    const {signal} = this.listening = new AbortController();
    addEventListener("pointermove", event => {
      this.pointer = event;
      if (!this.isOn && mayDrag && Math.hypot(event.clientX - down.clientX, event.clientY - down.clientY) > DRAG_AFTER) this.begin(id, visit);
      if (this.isOn) this.aim();
    }, {signal});
    addEventListener("pointerup", () => {
      const {isOn, target} = this;
      this.cancel();
      if (!isOn) return click();
      if (!target) return;
      this.board.change({do: "move", order: id, stop: visit?.action, ...target});
      // Streamlit sends the request in a later task, which must not wait for this drawing.
      setTimeout(() => {
        this.board.selectOrder(id, visit, false);
        this.board.map.reveal(false);
      });
    }, {signal});
    addEventListener("pointercancel", () => this.cancel(), {signal});
  }

  begin(id, visit) {
    const {board} = this, {plan, timeline} = board;
    const isLocked = isFixed(plan, id) || plan.callsOf(id).some(call => call.visit === visit && call.isLocked);
    if (!plan.isEditable || isLocked) {
      this.cancel();
      board.selectOrder(id, visit, false);
      return board.strip.say(plan.isEditable ? `This stop of order ${id} cannot be moved.` : "Only the current plan can be changed.");
    }
    if (board.link.isChanging) return;
    Object.assign(this, {id, isOn: true, target: null, hasEntered: false, bands: []});
    this.targets = new Map(plan.rows.map(row => [row, targetsOn(plan, id, row)]));
    for (const lane of timeline.lanes.values()) {
      const {why} = this.targets.get(lane.row);
      lane.element.classList.toggle("forbidden", Boolean(why));
      if (!why) this.bands.push(timeline.showWindow(lane, visit ? plan.stopOf(visit) : plan.mainStop(id)));
      for (const stop of lane.stops) if (stop.visit.order === id) stop.element.classList.add("lifted");
    }
    board.element.classList.add("dragging");
    this.scrolling = setInterval(() => this.scroll(), 16);
  }

  aim() {
    const {board, id, pointer} = this, {timeline} = board, hit = board.element.getRootNode().elementFromPoint(pointer.clientX, pointer.clientY);
    const lane = [...timeline.lanes.values()].find(own => own.element.contains(hit));
    this.unmark();
    this.target = null;
    if (!lane) return board.tell([`Order ${id}`, "Drop it on a vehicle's row"], pointer);
    const {row, stops, track} = lane, {gaps, why} = this.targets.get(row);
    if (why) return board.tell([`Order ${id}`, why], pointer);
    this.target = {vehicle: row.id};
    (this.over = lane.element).classList.add("over");
    if (lane.label.contains(hit) || !gaps.length || !stops.length) return board.tell([`Order ${id} to ${row.id}`, "At the best place"], pointer);
    const x = pointer.clientX - track.getBoundingClientRect().left, passed = stops.filter(stop => stop.left + stop.right < 2 * x).length;
    const gap = this.target.gap = Math.min(Math.max(passed, gaps[0]), gaps.at(-1));
    const from = stops[gap - 1]?.right ?? stops[0].left - 12, to = stops[gap]?.left ?? from + 12;
    this.marker.style.left = `${(from + to) / 2}px`;
    track.append(this.marker);
    board.tell([`Order ${id} to ${row.id}`, gapWords(row, gap, id)], pointer);
  }

  // At an edge of the timeline, but not while the pointer is only on its way in.
  scroll() {
    const view = this.board.timeline.element, box = view.getBoundingClientRect(), {clientX: x, clientY: y} = this.pointer;
    const top = box.top + this.board.timeline.ticks.offsetHeight, left = box.left + LABEL_WIDTH, before = [view.scrollLeft, view.scrollTop].join();
    if (!(this.hasEntered ||= y > top)) return;
    const across = x > box.right - SCROLL_EDGE ? 1 : x > left && x < left + SCROLL_EDGE ? -1 : 0;
    view.scrollBy(across * SCROLL_STEP, (y > box.bottom - SCROLL_EDGE / 3 ? 1 : y < top ? -1 : 0) * SCROLL_STEP);
    if (before !== [view.scrollLeft, view.scrollTop].join()) this.aim();
  }

  unmark() {
    this.marker.remove();
    this.over?.classList.remove("over");
  }

  cancel() {
    this.listening?.abort();
    if (!this.isOn) return;
    this.isOn = false;
    clearInterval(this.scrolling);
    this.unmark();
    this.bands.forEach(band => band?.remove());
    for (const element of this.board.element.querySelectorAll(".forbidden, .lifted")) element.classList.remove("forbidden", "lifted");
    this.board.element.classList.remove("dragging");
    this.board.tell(null);
  }
}
