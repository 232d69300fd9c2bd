// Finding orders by any of their cells, or by their vehicle. Case and accents do not count.
const searchTexts = new WeakMap();

function folded(text) {
  return text.toLowerCase().normalize("NFD").replace(/\p{M}/gu, "").replaceAll("ß", "ss");
}

function searchWords(query) {
  return folded(query).split(/\s+/).filter(Boolean);
}

function cellsOf(order) {
  return [...order.lines, ...order.stops.flatMap(stop => [stop.place, ...stop.lines])];
}

// Null while nothing is searched for.
function matching(plan, query) {
  const words = searchWords(query);
  if (!words.length) return null;
  const found = plan.listed.filter(order => {
    if (!searchTexts.has(order)) {
      const values = cellsOf(order).map(cell => cell.replace(/^.*?: /, ""));
      searchTexts.set(order, folded([order.id, ...order.stops.map(stop => stop.place), ...values].join("\n")));
    }
    const text = searchTexts.get(order) + folded(plan.callsOf(order.id).map(call => `\n${call.row.id}`).join(""));
    return words.every(word => text.includes(word));
  });
  return new Set(found.map(order => order.id));
}
