// Elements and controls. Text only ever enters the page as text nodes.

function html(tag, attributes, ...children) {
  return fillElement(document.createElement(tag), attributes, children);
}

function svg(tag, attributes, ...children) {
  return fillElement(document.createElementNS(d3.namespaces.svg, tag), attributes, children);
}

// Children may be nested in arrays. Attributes and children that are null or false are left out.
function fillElement(element, attributes, children) {
  const present = (value) => value != null && value !== false;
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (present(value)) element.setAttribute(name, value);
  }
  for (const child of children.flat(Infinity)) {
    if (present(child)) element.append(child);
  }
  return element;
}

function replaceContent(element, ...children) {
  element.replaceChildren();
  fillElement(element, {}, children);
}

// nameText keeps a right-to-left name from reordering the words around it.
function nameText(text) {
  return html("bdi", {}, text);
}

function shorten(text, most) {
  if (text.length <= most) return text;
  const letters = Intl.Segmenter ? Array.from(new Intl.Segmenter().segment(text), (s) => s.segment) : [...text];
  if (letters.length <= most) return text;
  // Names and paths tend to differ at their ends, so the middle is cut.
  const tail = Math.floor(most / 2);
  return `${letters.slice(0, most - tail - 1).join("")}…${letters.slice(-tail).join("")}`;
}

function counted(count, noun) {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

// chooser is a labelled list. onChange is given the index of the choice.
function chooser(label, choices, chosen, onChange) {
  const list = html("select", { name: label, onchange: () => onChange(list.selectedIndex) },
    choices.map((choice) => html("option", {}, shorten(choice, 60))));
  list.selectedIndex = chosen;
  return html("label", {}, label, list);
}

// stepper is a slider over 0 to last, with buttons. describe names a position.
function stepper({ label, last, start, describe, onChange }) {
  const slider = html("input", { type: "range", min: 0, max: last, value: start, "aria-label": label, oninput: () => go(at()) });
  const output = html("output", {});
  const back = html("button", { name: "back", "aria-label": "Back", onclick: () => go(at() - 1) }, "←");
  const forward = html("button", { name: "forward", "aria-label": "Forward", onclick: () => go(at() + 1) }, "→");
  const at = () => slider.valueAsNumber;
  function show() {
    slider.ariaValueText = output.value = describe(at());
    back.ariaDisabled = at() === 0;
    forward.ariaDisabled = at() === last;
  }
  function go(position) {
    slider.value = position;
    show();
    onChange();
  }
  show();
  return { element: html("div", { class: "stepper" }, back, forward, slider, output), at, go };
}

// whenResized calls draw with the element's width: now, and whenever that changes.
function whenResized(element, draw) {
  let width = element.clientWidth;
  draw(width);
  new ResizeObserver(() => requestAnimationFrame(() => {
    if (element.clientWidth > 0 && element.clientWidth !== width) draw((width = element.clientWidth));
  })).observe(element);
}
