// Changes that leave alone what is the same, so that a selection or the focus survives a refresh.

const drawnFrom = new WeakMap();

export function redraw(element, facts, draw) {
  const key = JSON.stringify(facts);
  if (drawnFrom.get(element) === key) return;
  element.replaceChildren(...presentNodes([draw()]));
  drawnFrom.set(element, key);
  drawCharts(element);
}

export function arrange(parent, children) {
  const wanted = new Set(children);
  [...parent.children].filter(child => !wanted.has(child)).forEach(child => child.remove());
  let next = parent.firstElementChild;
  for (const child of children) {
    if (child === next) next = next.nextElementSibling;
    else parent.insertBefore(child, next);
  }
}
