// Moving an order without dragging. `choice` holds what has been picked so far, and outlasts a redraw.
function moveForm(board, {id, stops}, choice, redraw) {
  const {plan} = board, open = plan.rows.filter(row => !targetsOn(plan, id, row).why);
  if (!open.length) return make("p", {}, "No vehicle can take it any more.");
  const row = open.find(own => own.id === (choice.vehicle ?? board.call?.row.id)) || open[0];
  if (choice.row !== row) Object.assign(choice, {row, place: null, last: null});
  const select = (label, field, options, value) => make("label", {}, make("span", {}, label), make("select", {
    "aria-label": label, "data-focus": label,
    onchange: event => {
      choice[field] = options[event.target.selectedIndex][0];
      redraw();
    },
  }, options.map(([own, words]) => make("option", {selected: own === value}, words))));

  const {gaps, trips} = targetsOn(plan, id, row), distinct = gaps.filter(gap => gap === gaps[0] || row.visits[gap - 1].order !== id);
  const tripWords = gap => gap ? `Own trip, after trip ${row.visits.slice(0, gap).filter(visit => visit.action === "reload").length + 1}` : "Own trip, first";
  const places = [[null, "Best place"], ...distinct.map(gap => [`${gap}`, gapWords(row, gap, id)]), ...trips.map(gap => [`${gap} trip`, tripWords(gap)])];
  const gap = choice.place == null ? null : parseInt(choice.place), isOwnTrip = Boolean(choice.place?.endsWith("trip"));
  const options = stops.filter(stop => stop.action === "delivery"), option = choice.option ?? plan.mainStop(id).id;
  const hasTwo = stops.length - options.length - plan.callsOf(id).filter(call => call.isLocked).length + Math.min(options.length, 1) > 1;
  const lasts = [[null, "Best place"], [gap, "Straight after"], ...distinct.filter(own => own > gap).map(own => [own, gapWords(row, own, id)])];
  const asksLast = hasTwo && gap != null && !isOwnTrip, last = asksLast && choice.last >= gap ? choice.last : null;
  const move = () => board.change({
    do: "move", order: id, vehicle: row.id, gap, last, isOwnTrip, stop: hasTwo ? "pickup" : null, option: options.length > 1 ? option : null,
  });
  return make(".move", {},
    select("To vehicle", "vehicle", open.map(own => [own.id, `${own.id} (${own.summary.split(",")[0].toLowerCase()})`]), row.id),
    options.length > 1 && select("Option", "option", options.map(stop => [stop.id, `${stop.place || stop.id}, ${stop.window}`]), option),
    select(hasTwo ? "Pick up" : "Position", "place", places, choice.place),
    asksLast && select(options.length ? "Deliver" : "Last pickup", "last", lasts, last),
    button("Move", move, {class: "primary"}));
}
