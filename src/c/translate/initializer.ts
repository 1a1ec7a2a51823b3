// The state that the set-up left, as the checked program's initializer.
import { literal, truth, use } from '../../program/builders.js';
import type { Field, Global, Variable } from '../../program/declarations.js';
import type { Expression } from '../../program/expression.js';
import type { Draft } from '../../program/lower/builder.js';
import type { Span } from '../../syntax/span.js';
import { MAX_INSTRUCTIONS } from '../limits.js';
import { isTrue, type Constant } from '../memory/constants.js';
import type { Location } from '../memory/locations.js';
import { isBuiltIn } from '../preprocess/headers.js';
import { overLimit, unsupported } from '../problem.js';
import type { Heap } from '../setup/heap.js';
import { keyOf, simplified } from '../simplify/algebra.js';
import { isAmbiguous } from '../analysis/shapes.js';
import { isFirstValue } from './accesses.js';
import { besideKey, constantWord } from './literals.js';
import type { Surroundings } from './operation.js';
import { placeOf, Writer } from './writer.js';

const MAX_WRITES = MAX_INSTRUCTIONS / 10;

export function translateInitializer(heap: Heap, span: Span, { analysis, storage, limits }: Surroundings): Draft {
  const { classes, shapes } = analysis;
  const writer = new Writer(span);
  writer.inStep = true;
  const at = (where: Span): void => void (writer.origin = { span: isBuiltIn(where) ? span : where, calls: [] });
  const nodes = new Map<Location, Variable>();
  let writes = 0;
  const count = (): void => {
    if (++writes > MAX_WRITES)
      throw overLimit('the set-up leaves too many different values; try smaller sizes', MAX_WRITES, span);
  };

  function nodeFor(node: Location): Expression {
    if (!nodes.has(node)) {
      const struct = storage.structOf(classes.classOf(node)!.region);
      const name = storage.anchors.get(node)?.name ?? `${struct.name}${nodes.size + 1}`;
      nodes.set(node, { name, type: { kind: 'pointer', struct }, temporary: false });
      count();
      at(node.region.span);
      writer.emit({ kind: 'allocate', target: nodes.get(node)! });
    }
    return use(nodes.get(node)!);
  }

  /** Copies the values of a concrete cell to the homes of `cell`. An array is first filled with what most of it holds. */
  function copy(cell: Location, concrete: Location, node?: Expression): void {
    const { representation, homes, flag } = storage.cells.get(cell)!;
    const shape = shapes.of(cell);
    const partsOf = (value: Constant | undefined, where: Span): (Expression | undefined)[] => {
      if (value && cell.type.kind === 'lock' && isTrue(value))
        throw unsupported('a lock that the set-up leaves held', where);
      if (isAmbiguous(shape)) throw unsupported('a place that holds both marked pointers and numbers', where);
      const word = value && besideKey(constantWord(value, analysis, limits, nodeFor), limits, shape.range.key);
      return [
        ...(word ? representation.encode(word).map((part) => simplified(part)) : homes.map(() => undefined)),
        truth(!!value),
      ];
    };
    const entries = heap.entriesOf(concrete).map(({ indices, value, span: where }) => ({
      index: indices.reduce((sum, index, depth) => sum * cell.dimensions[depth]! + index, 0),
      parts: partsOf(value, where),
      where,
    }));
    const isFull = heap.valuesOf(concrete).length === entries.length;
    const rest = isFull ? undefined : partsOf(heap.unwritten(concrete), span);
    [...homes, ...(flag ? [flag] : [])].forEach((home: Field | Global, part) => {
      const textOf = (value?: Expression): string => (value ? keyOf(value) : '');
      const isUniform = entries.every(({ parts }) => textOf(parts[part]) === textOf(entries[0]!.parts[part]));
      const filling = rest ? rest[part] : isUniform ? entries[0]?.parts[part] : undefined;
      at(rest ? concrete.region.span : (entries[0]?.where ?? span));
      if (filling && !isFirstValue(filling)) writer.fill(home, node, filling);
      for (const { index, parts, where } of entries) {
        const value = parts[part];
        if (!value || (filling ? textOf(value) === textOf(filling) : isFirstValue(value))) continue;
        count();
        at(where);
        writer.emit({
          kind: 'write',
          place: placeOf(home, node, home.type.kind === 'array' ? literal(BigInt(index)) : undefined),
          value,
        });
      }
    });
  }

  for (const [node, global] of storage.anchors)
    writer.emit({ kind: 'write', value: nodeFor(node), place: placeOf(global) });
  for (const cell of storage.cells.keys()) if (cell.region.kind !== 'nodes') copy(cell, cell);
  // More nodes are found on the way.
  for (const [node, variable] of nodes)
    for (const concrete of node.cells) {
      const cell = classes.generalize({ location: concrete });
      if (storage.cells.has(cell)) copy(cell, concrete, use(variable));
    }
  at(span);
  writer.builder.fork({ kind: 'return', values: [] }, writer.origin, []);
  return writer.builder.entry;
}
