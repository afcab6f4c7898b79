// Building the page. Text only ever becomes text nodes, so a model cannot bring markup with it.

const byId = (id) => document.getElementById(id);
const counted = (number) => number.toLocaleString("en");
const quantity = (number, noun) => `${counted(number)} ${noun}${number === 1 ? "" : "s"}`;
const shortened = (text, most) => (text.length > most ? `${text.slice(0, most - 1)}…` : text);
const clamp = (number, low, high) => Math.max(low, Math.min(high, number));
const classes = (flags) =>
  Object.keys(flags)
    .filter((name) => flags[name])
    .join(" ");

function html(tag, className, ...children) {
  const element = document.createElement(tag);
  element.className = className;
  element.append(...children);
  return element;
}

function svg(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

function button(className, label, action) {
  const element = html("button", className, label);
  element.addEventListener("click", action);
  return element;
}

// Scrolls one panel only: scrollIntoView would also drag the whole page about on a phone.
function reveal(scroller, element) {
  const frame = scroller.getBoundingClientRect();
  const box = element.getBoundingClientRect();
  const margin = Math.min(24, Math.max(0, frame.height - box.height) / 2);
  if (box.top < frame.top) scroller.scrollTop += box.top - frame.top - margin;
  else if (box.bottom > frame.bottom) scroller.scrollTop += box.bottom - frame.bottom + margin;
}

// Shows a long list a page at a time, so that a step costs the same whatever the model's size.
class Pager {
  constructor(element, pageSize, showPage) {
    Object.assign(this, { element, pageSize, showPage });
    this.label = html("span", "");
    this.earlier = button("", "←", () => this.turnTo(this.first - pageSize));
    this.later = button("", "→", () => this.turnTo(this.first + pageSize));
    this.earlier.ariaLabel = "Previous page";
    this.later.ariaLabel = "Next page";
    element.append(this.earlier, this.label, this.later);
  }

  fill(items) {
    this.items = items;
    this.element.hidden = items.length <= this.pageSize;
    this.turnTo(0);
  }

  turnTo(first) {
    const total = this.items.length;
    const end = Math.min(first + this.pageSize, total);
    this.first = first;
    this.label.textContent = `${counted(first + 1)}–${counted(end)} of ${counted(total)}`;
    this.earlier.disabled = first === 0;
    this.later.disabled = end === total;
    this.showPage(this.items.slice(first, end));
  }

  turnToItem(item) {
    const place = this.items.indexOf(item);
    const first = place - (place % this.pageSize);
    if (place >= 0 && first !== this.first) this.turnTo(first);
  }
}
