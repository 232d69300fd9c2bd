// Requests to the server, one at a time: Streamlit may drop one that is overtaken by another.
const ANSWER_PATIENCE_MS = 20000;

class Link {
  constructor() {
    Object.assign(this, {waiting: [], open: null, parts: new Map()});
  }

  get isChanging() {
    return [this.open, ...this.waiting].some(request => request?.isChange);
  }

  // `make` gives the request when its turn has come, or nothing if there is no more to ask.
  ask(make, isChange = false) {
    this.waiting.push({make, isChange});
    this.next();
  }

  next() {
    while (!this.open && this.waiting.length) {
      const {make, isChange} = this.waiting.shift(), request = make();
      if (!request) continue;
      this.open = {id: Math.random().toString(36).slice(2), isChange, timer: setTimeout(() => this.giveUp(), ANSWER_PATIENCE_MS)};
      this.send("request", {...request, id: this.open.id});
    }
    this.onState?.();
  }

  giveUp() {
    clearTimeout(this.open?.timer);
    Object.assign(this, {waiting: [], open: null});
    this.onState?.();
  }

  // Whether every part that the data names is here. If one was lost on the way, all are asked for again.
  take({answered, fresh, named}) {
    if (this.open?.id === answered) {
      clearTimeout(this.open.timer);
      this.open = null;
    }
    this.parts = new Map(named.map(name => [name, this.parts.get(name) ?? fresh[name]]));
    const isWhole = named.every(name => this.parts.get(name));
    if (!isWhole) this.waiting.unshift({make: () => ({do: "resend"})});
    return isWhole;
  }
}
