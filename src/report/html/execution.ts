import { type Call, callText, type Counterexample, resultText, type Step } from '../../explore/trace/counterexample.js';
import type { Source } from '../../syntax/span.js';
import { LIBERTY_LABELS } from '../counterexample-steps.js';
import { LIBERTY_SENTENCES } from '../counterexample.js';
import { heapDrawings } from './heap.js';
import { highlight } from './highlight.js';
import { listing } from './listing.js';
import { type Content, type Markup, markup } from './markup.js';
import type { StepState } from './stepper.js';

const THREAD_COLOURS = 5;

const colour = (thread: number): string => `t${thread === 0 ? 0 : ((thread - 1) % THREAD_COLOURS) + 1}`;
const threadName = (thread: number): string => (thread === 0 ? '__init__' : `thread ${thread}`);

/** The failure, the timeline of the calls, and the stepper. Line N of the first source has the id `prefix` + N. */
export function executionView(counterexample: Counterexample, sources: readonly Source[], prefix: string): Markup {
  const { failure, explanation, reliesOn, steps, heaps } = counterexample;
  const at = timeAxis(steps);
  const shown = sources.filter(
    ({ file }, index) => index === 0 || [failure, ...steps].some((step) => step.file === file),
  );
  const prefixOf = (index: number) => (index === 0 ? prefix : `file${index}-${prefix}`);
  const idOf = ({ file, line }: Pick<Step, 'file' | 'line'>) =>
    prefixOf(file === undefined ? 0 : shown.findLastIndex((source) => source.file === file)) + line;
  const listings = shown.map((source, index) => [
    shown.length > 1 && markup`<h3 class="file">${source.file}</h3>`,
    listing({ source }, prefixOf(index)),
  ]);
  const reasons = explanation.map((sentence) => markup`<li>${sentence}</li>`);
  return markup`
<section class="card failure">
  <h2>What goes wrong</h2>
  <p class="lead"><a href="#${idOf(failure)}">Line ${failure.line}${failure.file && ` of ${failure.file}`}</a>: ${failure.message}.</p>
  ${reasons.length > 0 && markup`<ul class="reasons">${reasons}</ul>`}
  ${reliesOn.map((liberty) => markup`<p class="caveat">${LIBERTY_SENTENCES[liberty]}</p>`)}
</section>
<section id="stepper">
  <div class="card">
    ${timeline(counterexample, at)}
    <div class="controls">
      <button id="first" aria-label="First step">|‹</button>
      <button id="previous">‹ Back</button>
      <button id="next">Next ›</button>
      <button id="last" aria-label="Last step">›|</button>
      <input id="position" type="range" min="0" max="${steps.length - 1}" value="0" aria-label="Step">
      <output id="counter"></output>
    </div>
  </div>
  <div class="panes">
  <div class="card pane steps"><h2>Steps <small>← and → move through them</small></h2><ol class="scroll" id="steps">${steps.map((step, index) => stepItem(counterexample, index, at(index + 0.5), idOf(step)))}</ol></div>
  <div class="card memory">
    <h2>Memory after the step <small>dashed: not yet published · ?: arbitrary, not yet read</small></h2>
    <div class="drawing">${heapDrawings(heaps)}</div>
    <div id="locals"></div>
    <h2>Abstract state <small>what the calls and results so far allow</small></h2>
    <p class="bindings" id="abstract"></p>
  </div>
  <div class="card pane"><h2>Source</h2><div class="scroll" id="source">${listings}</div></div>
  </div>
</section>`;
}

/** Where a step, or a fraction of one, lies on the timeline, in percent. Calls and returns are wide, to fit labels. */
function timeAxis(steps: readonly Step[]): (time: number) => number {
  const widths = steps.map(({ kind }) => (kind === 'step' ? 1 : 1 + steps.length / 8));
  const starts = [0];
  for (const width of widths) starts.push(starts.at(-1)! + width);
  return (time) => {
    const whole = Math.floor(time);
    return Math.round((10_000 * (starts[whole]! + (time - whole) * (widths[whole] ?? 0))) / starts.at(-1)!) / 100;
  };
}

function timeline({ history, steps, failure }: Counterexample, at: (time: number) => number): Content {
  if (history.length === 0) return false;

  const bar = (call: Call, index: number) => {
    const end = call.returnedAt ?? steps.length - 1;
    const text = `[${index + 1}] ${callText(call)}`;
    const isAtFault = steps.at(-1)!.call === index || steps.some((step) => step.pending && step.call === index);
    const blamed = isAtFault && failure.kind !== 'invariant' && failure.kind !== 'hypothesis';
    return markup`<button class="call${!call.results && ' running'}${blamed && ' blamed'}" data-step="${call.calledAt}" title="${text}" style="left:${at(call.calledAt + 0.05)}%;width:${(at(end + 0.95) - at(call.calledAt + 0.05)).toFixed(2)}%">${text}</button>`;
  };
  const threads = [...new Set(history.map((call) => call.thread))].sort((a, b) => a - b);
  const lanes = threads.map((thread) => {
    const bars = history.map((call, index) => call.thread === thread && bar(call, index));
    const ticks = steps.map(
      (step, index) => step.thread === thread && markup`<i style="left:${at(index + 0.5)}%"></i>`,
    );
    return markup`<div class="lane ${colour(thread)}"><span>${threadName(thread)}</span><div class="track">${bars}${ticks}</div></div>`;
  });
  return markup`<h2>Calls and results</h2><div class="timeline">${lanes}<div class="overlay"><div id="cursor"></div></div></div>`;
}

function stepItem({ steps, history, failure }: Counterexample, index: number, time: number, lineId: string): Markup {
  const step = steps[index]!;
  const { thread, kind, line, heap, locals, effects, reliesOn, abstract, pending } = step;
  const results = history[step.call ?? -1]?.results ?? [];
  const text = kind === 'return' ? `returns ${results.length > 0 ? resultText(results) : ''}` : step.text;
  const state: StepState = {
    thread: threadName(thread),
    colour: colour(thread),
    line: lineId,
    time,
    heap,
    locals,
    abstract,
    returns: kind === 'return',
  };
  return markup`<li class="${colour(thread)} ${kind}" data-step="${index}" data-state="${JSON.stringify(state)}" style="--column:${Math.max(0, thread - 1)}"><span class="number">${line}</span><div><code>${kind === 'step' ? highlight(text) : text}</code>${kind === 'call' && markup`<span class="who">${threadName(thread)}</span>`}${effects.length > 0 && markup`<span class="effects${pending && ' pending'}">${effects.join(', ')}</span>`}${reliesOn.map((liberty) => markup`<span class="chip open">${LIBERTY_LABELS[liberty]}</span>`)}${index === steps.length - 1 && markup`<span class="verdict-note">✗ ${failure.message}</span>`}</div></li>`;
}
