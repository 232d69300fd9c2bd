// Where an order may go, so that a drag can show it at once. The server judges every move again.
function isFixed(plan, id) {
  const locked = plan.callsOf(id).filter(call => call.isLocked);
  const isDone = locked.length && (locked.length === plan.callsOf(id).length || locked.some(call => call.visit.action !== "pickup"));
  return Boolean(isDone) || !plan.orders.get(id).stops.length;
}

// A gap is how many of the row's visits come before it. `why` says why there is none, and no trip of its own either.
function targetsOn(plan, id, row) {
  const calls = plan.callsOf(id), count = row.visits.length, none = why => ({gaps: [], trips: [], why});
  const isFetched = plan.orders.get(id).stops.some(stop => stop.action === "pickup");
  const carrier = calls.find(call => isFetched ? call.isLocked : plan.onBoard.has(id))?.row;
  if (row.closed) return none(`${row.id} is ${row.closed}`);
  if (carrier && carrier !== row) return none(`It is already on board ${carrier.id}`);
  const ends = [...row.visits.keys()].filter(at => at >= row.locked && row.visits[at].action === "reload").concat(count);
  let [first, last] = [row.locked, count];
  if (row.locked && !isFetched) [first, last] = carrier ? [first, ends[0]] : [ends[0] + 1, last];
  const gaps = Array.from({length: Math.max(last - first + 1, 0)}, (_, step) => first + step);
  const hasOthers = row.visits.some(visit => visit.order !== id);
  const trips = row.mayReload && hasOthers && !carrier ? [...(row.locked ? [] : [0]), ...ends] : [];
  return gaps.length || trips.length ? {gaps, trips, why: ""} : none(`${row.id} has left the depot`);
}

function gapWords(row, gap, id) {
  const before = row.visits.slice(0, gap).findLast(visit => visit.order !== id);
  if (!before) return "First";
  if (before.action === "reload") return "First after the reload";
  return `After ${before.order}${before.action === "delivery" ? "" : `, ${before.what}`}`;
}

// The gap one place earlier (-1) or later (1) than a call, if the order may go there.
function gapBeside(plan, {row, visit, at}, step) {
  do at += step; while (row.visits[at]?.order === visit.order);
  const gap = step < 0 ? at : at + 1;
  return row.visits[at] && targetsOn(plan, visit.order, row).gaps.includes(gap) ? gap : null;
}
