/** The stepper. Each item of the step list carries its state, and all that it shows goes in as text. */
export const SCRIPT = `
const byId = (id) => document.getElementById(id);
const items = [...byId('steps').children];
const states = items.map((item) => JSON.parse(item.dataset.state));
const heaps = [...document.querySelectorAll('.heap')];
const sourceLine = (state) => byId(byId('stepper').dataset.prefix + state.line);
let position = 0;

function reveal(element, pane) {
  const [inner, outer] = [element.getBoundingClientRect(), pane.getBoundingClientRect()];
  if (inner.top < outer.top + 24 || inner.bottom > outer.bottom - 24) {
    pane.scrollTop += inner.top - outer.top - outer.height / 2;
  }
}

function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

/** The latest state of each thread that is in a call, or has only just left it. */
function activeThreads() {
  const latest = new Map(states.slice(0, position + 1).map((state) => [state.thread, state]));
  return [...latest.values()].filter((state) => !state.returns || state === states[position]);
}

function showLocals(active) {
  const rows = [...new Map(states.map((state) => [state.thread, state.colour]))].sort().map(([thread, colour]) => {
    const state = active.find((other) => other.thread === thread);
    const chips = (state?.locals ?? []).map(({ name, value }) => element('span', 'binding', name + ' = ', element('b', '', value)));
    const idle = state ? [] : [element('span', 'quiet', 'idle')];
    return element('p', 'bindings ' + colour, element('span', 'who', thread), ...chips, ...idle);
  });
  byId('locals').replaceChildren(...rows);
}

function labelNodes(heap, active) {
  for (const node of heap.querySelectorAll('.node')) {
    const labels = active.map(({ locals, colour }) => {
      const label = document.createElementNS(node.namespaceURI, 'tspan');
      const pointing = locals.filter(({ pointer, value }) => pointer && value === node.dataset.node);
      label.setAttribute('class', colour);
      label.textContent = pointing.map(({ name }) => name + ' ').join('');
      return label;
    });
    node.querySelector('.pointers').replaceChildren(...labels);
  }
}

function markSource(active) {
  for (const line of byId('source').querySelectorAll('.current, .waiting')) line.className = 'line';
  for (const state of active) sourceLine(state)?.setAttribute('class', 'line waiting ' + state.colour);
  const line = sourceLine(states[position]);
  if (!line) return;
  line.className = 'line current ' + states[position].colour;
  reveal(line, byId('source'));
}

function show(wanted) {
  position = Math.max(0, Math.min(states.length - 1, wanted));
  const { heap } = states[position];
  const active = activeThreads();
  items.forEach((item, index) => item.classList.toggle('current', index === position));
  heaps.forEach((drawing, index) => (drawing.hidden = index !== heap));
  heaps[heap].classList.toggle('fresh', states[position - 1]?.heap !== heap);
  labelNodes(heaps[heap], active);
  showLocals(active);
  markSource(active);
  reveal(items[position], byId('steps'));
  byId('position').value = position;
  byId('counter').value = 'Step ' + (position + 1) + ' of ' + states.length;
  byId('cursor')?.style.setProperty('left', states[position].time + '%');
}

const moves = {
  first: () => show(0),
  previous: () => show(position - 1),
  next: () => show(position + 1),
  last: () => show(states.length - 1),
};
for (const [id, move] of Object.entries(moves)) byId(id).addEventListener('click', move);
for (const target of document.querySelectorAll('[data-step]')) {
  target.addEventListener('click', () => show(Number(target.dataset.step)));
}
byId('position').addEventListener('input', (event) => show(Number(event.target.value)));
document.addEventListener('keydown', (event) => {
  const move = { ArrowLeft: moves.previous, ArrowRight: moves.next }[event.key];
  if (!move || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  move();
});
show(0);
`;
