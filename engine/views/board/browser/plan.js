// A plan as the server sent it, with the look-ups that the views need.
class Plan {
  constructor(data, part, earlier) {
    Object.assign(this, data, {ground: part(data.ground), scenery: part(data.scenery), listed: part(data.orders)});
    this.orders = earlier?.listed === this.listed ? earlier.orders : new Map(this.listed.map(order => [order.id, order]));
    this.rows = data.rows.map(([row, line]) => Object.assign(part(row), {line: line ? part(line) : []}));
    this.rowOf = new Map(this.rows.map(row => [row.id, row]));
    this.unserved = new Map(data.unserved);
    this.pins = new Set(data.pins);
    this.onBoard = new Set(data.onBoard);
    this.calls = new Map();
    for (const row of this.rows) row.visits.forEach((visit, at) => {
      if (visit.order == null) return;
      if (!this.calls.has(visit.order)) this.calls.set(visit.order, []);
      this.calls.get(visit.order).push({row, visit, at, isLocked: at < row.locked});
    });
    for (const calls of this.calls.values()) calls.sort((one, other) => one.visit.start - other.visit.start);
  }

  callsOf(id) {
    return this.calls.get(id) || [];
  }

  // The stop that stands for an order: the delivery that is planned, or else its last.
  mainStop(id) {
    const {stops} = this.orders.get(id), visit = this.callsOf(id).findLast(call => call.visit.action === "delivery")?.visit;
    return stops.find(stop => stop.action === "delivery" && (!visit || stop.id === visit.stop)) || stops.at(-1);
  }

  stopOf(visit) {
    return this.orders.get(visit.order)?.stops.find(stop => stop.id === visit.stop && stop.action === visit.action);
  }

  time(minutes) {
    if (!this.clockTimes) return String(Math.round(minutes * 10) / 10);
    const whole = Math.round(minutes), day = Math.floor(whole / 1440), two = number => String(number).padStart(2, "0");
    return `${two(Math.floor(whole / 60) % 24)}:${two(whole % 60)}${day ? ` (day ${day + 1})` : ""}`;
  }

  at(minutes) {
    return `at ${this.clockTimes ? "" : "minute "}${this.time(minutes)}`;
  }

  visitLines(row, visit) {
    if (visit.order == null) return [capital(visit.action), `${row.id}, ${this.time(visit.start)} to ${this.time(visit.end)}`];
    const stop = this.stopOf(visit);
    return [
      `${capital(visit.what)} for order ${visit.order}`, stop ? stop.place : `Hub ${visit.stop}`, stop?.own.slice(0, 3).join(" · "),
      `${row.id}, stop ${visit.number}, ${this.at(visit.start)}`, stop && `Window: ${stop.window}`, visit.off,
    ];
  }
}
