// The only code that runs in the browser. The page holds the text of `stepper`, which can therefore use nothing else here.

import type { Binding } from '../../explore/trace/counterexample.js';

/** What each item of the step list carries. All of it goes into the page as text. */
export interface StepState {
  readonly thread: string;
  readonly colour: string;
  /** The id of its source line. */
  readonly line: string;
  /** Its place on the timeline, in percent. */
  readonly time: number;
  readonly heap: number;
  readonly locals: readonly Binding[];
  readonly abstract: readonly string[];
  readonly returns: boolean;
}

export function stepper(): void {
  const byId = <Found extends HTMLElement>(id: string) => document.getElementById(id) as Found;
  const items = [...byId('steps').querySelectorAll<HTMLElement>(':scope > li')];
  const states = items.map((item) => JSON.parse(item.dataset.state!) as StepState);
  const heaps = [...document.querySelectorAll<HTMLElement>('.heap')];
  const slider = byId<HTMLInputElement>('position');
  let position = 0;

  function reveal(target: Element, pane: Element): void {
    const [inner, outer] = [target.getBoundingClientRect(), pane.getBoundingClientRect()];
    if (inner.top < outer.top + 24 || inner.bottom > outer.bottom - 24)
      pane.scrollTop += inner.top - outer.top - outer.height / 2;
  }

  function element(tag: string, className: string, ...children: (Node | string)[]): HTMLElement {
    const made = document.createElement(tag);
    made.className = className;
    made.append(...children);
    return made;
  }

  /** The latest state of each thread that is in a call, or has only just left it. */
  function activeThreads(): StepState[] {
    const latest = new Map(states.slice(0, position + 1).map((state) => [state.thread, state]));
    return [...latest.values()].filter((state) => !state.returns || state === states[position]);
  }

  function showLocals(active: readonly StepState[]): void {
    const rows = [...new Map(states.map((state) => [state.thread, state.colour]))].sort().map(([thread, colour]) => {
      const state = active.find((other) => other.thread === thread);
      const chips = (state?.locals ?? []).map(({ name, value }) =>
        element('span', 'binding', `${name} = `, element('b', '', value)),
      );
      const idle = state ? [] : [element('span', 'quiet', 'idle')];
      return element('p', `bindings ${colour}`, element('span', 'who', thread), ...chips, ...idle);
    });
    byId('locals').replaceChildren(...rows);
  }

  function showAbstract({ abstract }: StepState): void {
    const options = abstract.flatMap((clause, index) => [
      ...(index > 0 ? [element('span', 'quiet', 'or')] : []),
      element('span', 'binding', clause),
    ]);
    const none = element('span', 'verdict-note', 'no state explains the results');
    byId('abstract').replaceChildren(...(options.length > 0 ? options : [none]));
  }

  /** The elements of one array are one label, such as `preds[0,1]`. */
  function namesOf(bindings: readonly Binding[]): string {
    const indices = new Map<string, string[]>();
    for (const { name } of bindings) {
      const [array = name, ...index] = name.split(/[[\]]/, 2);
      indices.set(array, [...(indices.get(array) ?? []), ...index]);
    }
    return [...indices].map(([name, list]) => (list.length > 0 ? `${name}[${list.join()}] ` : `${name} `)).join('');
  }

  function labelNodes(heap: Element, active: readonly StepState[]): void {
    for (const node of heap.querySelectorAll<SVGElement>('.node')) {
      const labels = active.map(({ locals, colour }) => {
        const label = document.createElementNS(node.namespaceURI, 'tspan');
        const pointing = locals.filter(({ pointer, value }) => pointer && value === node.dataset.node);
        label.setAttribute('class', colour);
        label.textContent = namesOf(pointing);
        return label;
      });
      node.querySelector('.pointers')!.replaceChildren(...labels);
    }
  }

  function markSource(current: StepState, active: readonly StepState[]): void {
    for (const line of byId('source').querySelectorAll('.current, .waiting')) line.className = 'line';
    for (const { line, colour } of active)
      document.getElementById(line)?.setAttribute('class', `line waiting ${colour}`);
    const line = document.getElementById(current.line);
    if (!line) return;
    line.className = `line current ${current.colour}`;
    reveal(line, byId('source'));
  }

  function show(wanted: number): void {
    position = Math.max(0, Math.min(states.length - 1, wanted));
    const current = states[position]!;
    const heap = heaps[current.heap]!;
    const active = activeThreads();
    items.forEach((item, index) => item.classList.toggle('current', index === position));
    for (const drawing of heaps) drawing.hidden = drawing !== heap;
    heap.classList.toggle('fresh', states[position - 1]?.heap !== current.heap);
    labelNodes(heap, active);
    showLocals(active);
    showAbstract(current);
    markSource(current, active);
    reveal(items[position]!, byId('steps'));
    slider.valueAsNumber = position;
    byId<HTMLOutputElement>('counter').value = `Step ${position + 1} of ${states.length}`;
    document.getElementById('cursor')?.style.setProperty('left', `${current.time}%`);
  }

  const moves = {
    first: () => show(0),
    previous: () => show(position - 1),
    next: () => show(position + 1),
    last: () => show(states.length - 1),
  };
  for (const [id, move] of Object.entries(moves)) byId(id).addEventListener('click', move);
  for (const target of document.querySelectorAll<HTMLElement>('[data-step]'))
    target.addEventListener('click', () => show(Number(target.dataset.step)));
  slider.addEventListener('input', () => show(slider.valueAsNumber));
  document.addEventListener('keydown', (event) => {
    const move = { ArrowLeft: moves.previous, ArrowRight: moves.next }[event.key];
    if (!move || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    move();
  });
  show(0);
}
