import type { Binding, HeapView, NodeView } from '../../explore/trace/counterexample.js';
import { placeNodes } from './heap-layout.js';
import { type Content, type Markup, markup } from './markup.js';

const ROW = 19;
const HEADER = 24;
const CHARACTER = 7.3;
const GAP = { x: 46, y: 44 };
/** Leaves room above for the labels of locals, and below for links that go round. */
const MARGIN = { x: 24, top: 42, bottom: 32 };

interface Box {
  readonly x: number;
  readonly y: number;
}

/** One drawing for each heap, all of one size. What differs from the heap before is marked. */
export function heapDrawings(heaps: readonly HeapView[]): Markup[] {
  const cells = placeNodes(heaps);
  const nodes = heaps.flatMap((heap) => heap.nodes);
  const longest = (lengths: number[]) => lengths.reduce((a, b) => Math.max(a, b), 0);
  const characters = nodes.map((node) =>
    longest([titleOf(node).length, ...node.fields.map((field) => field.name.length + field.value.length + 2)]),
  );
  const width = Math.round(Math.max(10, longest(characters)) * CHARACTER + 20);
  const height = HEADER + ROW * longest(nodes.map(({ fields }) => fields.length)) + 4;
  const boxes = new Map(
    [...cells].map(([name, { column, row }]) => [
      name,
      { x: MARGIN.x + column * (width + GAP.x), y: MARGIN.top + row * (height + GAP.y) },
    ]),
  );
  const right = longest([...boxes.values()].map(({ x }) => x)) + width + MARGIN.x;
  const bottom = longest([...boxes.values()].map(({ y }) => y)) + height + MARGIN.bottom;

  return heaps.map((heap, index) => {
    const before = heaps[index - 1] ?? heap;
    const drawn = heap.nodes.map((node) => {
      const old = before.nodes.find(({ name }) => name === node.name);
      const changed = node.fields.map((field, slot) => old !== undefined && old.fields[slot]!.value !== field.value);
      const from = boxes.get(node.name)!;
      const links = node.fields.map(
        (field, slot) =>
          field.pointer &&
          boxes.has(field.value) &&
          !node.freed &&
          link(from, slot, boxes.get(field.value)!, { width, height }, changed[slot]!),
      );
      return { box: nodeBox(node, from, width, changed), links };
    });
    const picture = markup`<svg viewBox="0 0 ${right} ${bottom}" style="max-width:${Math.round(right * 1.15)}px;min-width:${Math.round(right * 0.6)}px" preserveAspectRatio="xMinYMin" role="img" aria-label="The heap">${drawn.map(({ links }) => links)}${drawn.map(({ box }) => box)}</svg>`;
    return markup`<div class="heap" data-heap="${index}" hidden>${globalsRow(heap, before)}${heap.nodes.length > 0 && picture}</div>`;
  });
}

export function bindingChip({ name, value }: Binding, changed = false): Markup {
  return markup`<span class="binding${changed && ' changed'}">${name} = <b>${value}</b></span>`;
}

/** A global that a node is named after says nothing more. */
function globalsRow({ globals }: HeapView, before: HeapView): Content {
  const chips = globals.flatMap((global, slot) =>
    global.name === global.value ? [] : bindingChip(global, before.globals[slot]!.value !== global.value),
  );
  return chips.length > 0 && markup`<p class="bindings"><span class="quiet">globals</span>${chips}</p>`;
}

function titleOf({ name, freed, reused }: NodeView): string {
  return freed ? `${name}, freed` : reused ? `${name}, reused` : name;
}

function nodeBox(node: NodeView, { x, y }: Box, width: number, changed: readonly boolean[]): Markup {
  const { name, published, freed, fields } = node;
  const rows = fields.map((field, slot) => {
    const top = HEADER + slot * ROW + 2;
    const mark = changed[slot] && markup`<rect class="written" x="1" y="${top}" width="${width - 2}" height="${ROW}"/>`;
    const blank = ['NULL', 'UNLOCKED', '?'].includes(field.value);
    return markup`${mark}<text class="field" x="8" y="${top + 14}">${field.name}</text><text class="value${blank && ' blank'}" x="${width - 8}" y="${top + 14}">${field.value}</text>`;
  });
  return markup`<g class="node${!published && ' private'}${freed && ' freed'}" data-node="${name}" transform="translate(${x} ${y})"><rect class="frame" width="${width}" height="${HEADER + fields.length * ROW + 4}" rx="6"/><path class="rule" d="M0 ${HEADER}h${width}"/><text class="name" x="${width / 2}" y="17">${titleOf(node)}</text>${rows}<text class="pointers" x="${width / 2}" y="-7"></text></g>`;
}

/** Links to a neighbour go straight across. Longer ones pass above if they lead right, and below if they lead left. */
function link(from: Box, slot: number, to: Box, size: { width: number; height: number }, changed: boolean): Markup {
  const direction = to.x >= from.x ? 1 : -1;
  const sameColumn = to.x === from.x;
  const start = { x: from.x + (direction > 0 ? size.width : 0), y: from.y + HEADER + slot * ROW + 12 };
  const end = { x: to.x + (direction > 0 && !sameColumn ? 0 : size.width), y: to.y + HEADER / 2 };
  const heading = sameColumn ? -1 : direction;
  const lane =
    direction > 0
      ? Math.min(from.y, to.y) - 26 - (slot % 3) * 5
      : Math.max(from.y, to.y) + size.height + 10 + (slot % 4) * 6;
  const bend = direction * (GAP.x / 2);
  const tip = end.x - heading * 7;
  const path =
    Math.abs(end.x - start.x) <= GAP.x
      ? `C${start.x + bend} ${start.y} ${tip - heading * (GAP.x / 2)} ${end.y} ${tip} ${end.y}`
      : `C${start.x + 1.2 * bend} ${start.y} ${start.x + 0.4 * bend} ${lane} ${start.x + 2 * bend} ${lane}H${end.x - 2 * bend}C${end.x - 0.6 * bend} ${lane} ${end.x - 1.4 * bend} ${end.y} ${tip} ${end.y}`;
  return markup`<g class="link${changed && ' changed'}"><path class="shaft" d="M${start.x} ${start.y}${path}"/><path class="head" d="M${end.x} ${end.y}l${-heading * 8} -4v8z"/></g>`;
}
