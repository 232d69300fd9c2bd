// Making elements. A string among the children becomes a text node, so users' text is never read as markup.
function make(tagAndClasses, attributes = {}, ...children) {
  const [tag, ...classes] = tagAndClasses.split("."), element = document.createElement(tag || "div");
  element.classList.add(...classes.filter(Boolean));
  for (const [name, value] of Object.entries(attributes)) {
    if (name === "style") for (const [property, own] of Object.entries(value)) element.style.setProperty(property, own);
    else if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value !== false && value != null) element.setAttribute(name, value === true ? "" : value);
  }
  return fill(element, ...children);
}

function fill(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter(child => child || child === 0));
  return element;
}

function button(label, onclick, attributes = {}) {
  return make("button", {type: "button", "data-focus": label, onclick, ...attributes}, label);
}

function tipOf([title, ...lines]) {
  return make("", {}, make("b", {}, title), lines.filter(Boolean).map(line => make("", {}, line)));
}

// Lines such as "Window: 9:00 to 10:00", in two columns.
function facts(lines) {
  return make("dl", {}, lines.map(line => {
    const at = line.indexOf(": ");
    return [make("dt", {}, at < 0 ? "" : line.slice(0, at)), make("dd", {}, at < 0 ? line : line.slice(at + 2))];
  }));
}

function capital(text) {
  return text[0].toUpperCase() + text.slice(1);
}
