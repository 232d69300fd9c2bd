// The searchable list of orders. Only the rows in view exist, so that it is as quick for 20,000 as for 20.
const LIST_ROW = 46;

class OrderList {
  constructor(board) {
    this.board = board;
    this.filter = "All";
    this.box = make("input", {
      type: "search", placeholder: "Search orders, names, streets", "aria-label": "Search orders",
      oninput: () => board.search(this.box.value), onkeydown: event => this.press(event),
    });
    this.chips = make(".chips");
    this.sheet = make(".sheet");
    this.scroller = make(".scroller", {
      role: "listbox", "aria-label": "Orders", tabindex: 0,
      onscroll: () => this.drawRows(), onkeydown: event => this.press(event),
    }, this.sheet);
    this.element = make("section.list", {}, this.box, this.chips, this.scroller);
    new ResizeObserver(() => this.ids && this.drawRows()).observe(this.scroller);
  }

  draw() {
    const {plan, matches, vehicles, query} = this.board;
    const own = vehicles.flatMap(name => plan.rowOf.get(name).visits.map(visit => visit.order));
    const exact = plan.listed.filter(order => matches && folded(order.id) === folded(query.trim())).map(order => order.id);
    const all = [...new Set([...exact, ...own, ...plan.unserved.keys(), ...plan.orders.keys()])]
      .filter(id => plan.orders.has(id) && (!matches || matches.has(id)));
    const groups = {
      "All": all,
      "Not served": all.filter(id => plan.unserved.has(id)),
      "Off window": all.filter(id => plan.callsOf(id).some(call => call.visit.off)),
      "Pinned": all.filter(id => plan.pins.has(id)),
    };
    if (!groups[this.filter].length) this.filter = "All";
    const hadFocus = this.chips.matches(":focus-within");
    fill(this.chips, Object.entries(groups).filter(([name, ids]) => name === "All" || ids.length).map(([name, ids]) =>
      button(`${name === "All" && matches ? "Found" : name} ${ids.length.toLocaleString("en")}`, () => {
        this.filter = name;
        this.draw();
      }, {"aria-pressed": String(name === this.filter), "data-group": name})));
    if (hadFocus) this.chips.querySelector("[aria-pressed=true]").focus();
    this.ids = groups[this.filter];
    this.sheet.style.height = `${this.ids.length * LIST_ROW}px`;
    this.drawRows();
  }

  reveal() {
    const top = Math.max(this.ids.indexOf(this.board.order), 0) * LIST_ROW, {scrollTop, clientHeight} = this.scroller;
    this.scroller.scrollTop = Math.min(top, Math.max(scrollTop, top + LIST_ROW - clientHeight));
    if (this.scroller.scrollTop !== scrollTop) this.drawRows();
  }

  drawRows() {
    const first = Math.max(Math.floor(this.scroller.scrollTop / LIST_ROW) - 2, 0);
    const shown = this.ids.slice(first, first + Math.ceil(this.scroller.clientHeight / LIST_ROW) + 5);
    fill(this.sheet, shown.map((id, step) => this.row(id, first + step)), !shown.length && make("p.empty", {}, "No order has all of these words."));
    const active = this.sheet.querySelector("[aria-selected=true]");
    this.scroller.setAttribute("aria-activedescendant", active?.id || "");
  }

  row(id, at) {
    const {board} = this, {plan} = board, calls = plan.callsOf(id), stop = plan.mainStop(id), last = calls.at(-1);
    const late = calls.find(call => call.visit.off)?.visit;
    const isOwn = calls.some(call => board.vehicles.includes(call.row.id));
    const [title, detail] = this.words(plan.orders.get(id), stop);
    return make(`.order.${isOwn ? "own" : ""}`, {
      id: `order-${at}`, role: "option", "aria-selected": String(id === board.order), "data-order": id,
      style: {top: `${at * LIST_ROW}px`, "--colour": last?.row.colour || "var(--trouble)"},
      onpointerdown: event => board.drag.press(event, id, null, () => board.selectOrder(id), event.pointerType !== "touch"),
    },
      make(".name", {}, make("b", {}, id), " ", title),
      make(`.when.${late ? (late.isLate ? "bad" : "warn") : ""}`, {}, plan.pins.has(id) && make("i.pin", {title: "Pinned"}),
        last?.isLocked && make("i.lock", {title: "Locked"}), late ? late.off : last && plan.time(last.visit.start)),
      make(".detail", {}, detail),
      make(`.who.${last ? "" : "bad"}`, {}, last ? last.row.id : "Not served"));
  }

  // The second line shows the cell that the search found, if the row would not show it anyway.
  words(order, stop) {
    const [title = "", ...rest] = stop ? [stop.place !== order.id && stop.place, ...stop.own, stop.window].filter(Boolean) : [];
    const seen = folded(`${order.id} ${title} ${rest[0] || ""}`), hidden = searchWords(this.board.query).find(word => !seen.includes(word));
    return [title, (hidden && cellsOf(order).find(cell => folded(cell).includes(hidden))) || rest.join(" · ")];
  }

  press(event) {
    const {board, ids} = this, step = {ArrowDown: 1, ArrowUp: -1}[event.key], at = ids.indexOf(board.order);
    if (!ids.length || !(step || event.key === "Enter")) return;
    event.preventDefault();
    board.selectOrder(ids[Math.min(Math.max(at + (step || 0), 0), ids.length - 1)]);
    if (!step) board.panel.focus();
  }
}
