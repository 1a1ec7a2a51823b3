// What each register and cell may hold, over all operations: which numbers, and pointers to which locations.
import { literal } from '../../program/builders.js';
import type { Node, Operand, Register } from '../lower/code.js';
import { MARK_BITS, maskKeeps, type Constant, type Integer } from '../memory/constants.js';
import { cellAt, elementAt, move, Region, type Location, type Moved } from '../memory/locations.js';
import type { CProblem } from '../problem.js';
import type { Heap } from '../setup/heap.js';
import { COMPARISONS, greatestOf, wrap, type Operator } from '../types/integers.js';
import { sizeOf } from '../types/layout.js';
import { numeric, sameType, type IntegerType } from '../types/types.js';
import type { NodeClasses } from './nodes.js';
import {
  allOnes,
  clamp,
  convertTerm,
  COUNTER,
  FLAG,
  hull,
  operateOnTerms,
  rangeOf,
  type Range,
  type Term,
} from './numbers.js';

export interface Shape {
  /** Of its numbers, and of the low bits of its pointers. */
  readonly range: Range;
  /** It may be a plain number, such as NULL. */
  readonly number: boolean;
  readonly targets: readonly Location[];
  /** The low bits of its pointers may be set. */
  readonly marked?: boolean;
}

export type Holder = Register | Location;

const ZERO: Range = { low: 0n, high: 0n };
const numbers = (range: Range): Shape => ({ range, number: true, targets: [] });

export class Shapes {
  private readonly shapes = new Map<Holder, Shape | undefined>();
  /** The registers that may hold an address. */
  private readonly addresses = new Set<Holder | Constant>();
  private changed = false;

  constructor(
    private readonly heap: Heap,
    private readonly classes: NodeClasses,
    private readonly allocations: ReadonlyMap<Node, Region | CProblem>,
    private readonly keyType?: IntegerType,
  ) {}

  /** What `x + 1` may be depends on whether `x` is ever an address, so a first pass settles that. */
  start(nodes: readonly Node[], admit: () => void): void {
    for (const isFirst of [true, false]) {
      this.shapes.clear();
      admit();
      this.solve(nodes);
      if (isFirst) for (const [holder, shape] of this.shapes) if (shape?.targets.length) this.addresses.add(holder);
    }
  }

  solve(nodes: readonly Node[]): void {
    do {
      this.changed = false;
      for (const node of nodes) this.visit(node);
    } while (this.changed);
  }

  /** What nothing ever gives a value is taken to be zero. */
  of(holder: Holder | Constant): Shape {
    return this.find(holder) ?? numbers(ZERO);
  }

  /** The number that stands for a constant: the upper half of an unsigned type is kept negative, but for the greatest key. */
  numberFor({ value, type }: Integer): bigint {
    const isLimit = this.keyType && sameType(type, this.keyType) && value === greatestOf(type);
    return type.bits < 32 || isLimit ? value : wrap(value, { ...type, signed: true });
  }

  /** The cells that an access may mean. */
  cellsOf({ action, operands }: Node): Location[] {
    if (!('type' in action) || !action.type || action.kind === 'binary' || action.kind === 'offset') return [];
    const { type } = action;
    return this.of(operands[0]!).targets.flatMap((target) => this.checked(cellAt(target, type))?.location ?? []);
  }

  /** Where an `offset` or `advance` takes a pointer, and whether the count then moves its last index. */
  step(target: Location, { action, operands: [, count] }: Node): (Moved & { readonly indexed?: boolean }) | undefined {
    if (action.kind === 'offset') return this.checked(move(target, action.bytes, action.type));
    if (action.kind !== 'advance') return undefined;
    const [element, size] = [elementAt(target, action.element), sizeOf(action.element)];
    if (element) return { ...element, indexed: true };
    const item =
      size === 1 && !target.isElement && target.type.kind === 'array'
        ? elementAt(target, target.type.element)
        : undefined;
    if (
      size === 1 &&
      (item ?? target.isElement) &&
      (count?.kind !== 'integer' || Number(count.value) % sizeOf((item?.location ?? target).type) === 0)
    )
      return { ...(item ?? { location: target, added: [] }), indexed: true };
    if (target.region.untyped) return { location: target, added: [] };
    if (count?.kind === 'integer' && (size === 1 || count.value === 0n))
      return this.checked(move(target, Number(count.value)));
    // A lone object is an array of one.
    return action.subscript && size === sizeOf(target.type) && !target.parent
      ? { location: target, added: [], indexed: true }
      : undefined;
  }

  /** A node inside another object is known only as a node. */
  private checked(moved?: Moved): Moved | undefined {
    return moved && !this.classes.nodeAround(moved.location) ? moved : undefined;
  }

  /** The concrete cells that the set-up left for a cell. */
  instancesOf(cell: Location): Location[] {
    if (cell.region.kind !== 'nodes') return cell.region.kind === 'local' ? [] : [cell];
    return this.classes.instancesOf(cell.region).flatMap((node) => this.classes.cellIn(node, cell) ?? []);
  }

  /** Whether it is taken for a pointer, which it is an error to read before it is set. */
  isPointer(holder: Holder): boolean {
    const { targets, range } = this.of(holder);
    return targets.length > 0 || (holder.type.kind === 'pointer' && range.low === 0n && range.high === 0n);
  }

  /** It may be read before it is set, and then holds any number. */
  loosen(holder: Holder): void {
    const { type } = holder;
    if (type.kind !== 'lock' && !this.isPointer(holder))
      this.add(holder, numbers(numeric(type).bits < 32 ? rangeOf(numeric(type)) : COUNTER));
  }

  admit(parameter: Register, key: boolean): void {
    const type = numeric(parameter.type);
    this.add(
      parameter,
      numbers({ ...rangeOf(parameter.type.kind === 'pointer' ? { ...type, signed: true } : type), input: true, key }),
    );
  }

  private find(holder: Holder | Constant): Shape | undefined {
    if ('kind' in holder && holder.kind === 'integer')
      return numbers({ low: this.numberFor(holder), high: this.numberFor(holder) });
    if ('kind' in holder && holder.kind === 'address')
      return {
        range: { low: 0n, high: holder.marks },
        number: false,
        targets: [this.classes.generalize(holder)],
        marked: holder.marks > 0n,
      };
    if (!this.shapes.has(holder) && 'region' in holder) {
      this.shapes.set(holder, undefined);
      for (const value of this.instancesOf(holder).flatMap((cell) => this.heap.valuesOf(cell)))
        this.add(holder, value && this.find(value));
    }
    return this.shapes.get(holder);
  }

  private add(holder: Holder, shape?: Shape): void {
    if (!shape) return;
    const before = this.find(holder);
    const { range, number, targets, marked } = before ?? shape;
    const after = {
      range: hull(range, shape.range),
      number: number || shape.number,
      marked: marked || shape.marked,
      targets: [...new Set([...targets, ...shape.targets])],
    };
    const grew =
      (['low', 'high'] as const).some((end) => after.range[end] !== range[end]) ||
      (['counted', 'input', 'key'] as const).some((flag) => !after.range[flag] !== !range[flag]);
    if (
      before &&
      !grew &&
      after.number === number &&
      !after.marked === !marked &&
      after.targets.length === targets.length
    )
      return;
    this.shapes.set(holder, after);
    this.changed = true;
  }

  private visit(node: Node): void {
    const { action, operands, targets } = node;
    if (action.kind === 'store') {
      const value = this.find(operands[1]!);
      for (const cell of this.cellsOf(node))
        this.add(cell, value && converted(value, numeric(action.type), numeric(cell.type)));
    } else if (action.kind === 'load') {
      for (const cell of this.cellsOf(node)) {
        const value = this.find(cell);
        this.add(targets[0]!, value && converted(value, numeric(cell.type), numeric(action.type)));
      }
    } else if (action.kind === 'allocate') {
      const region = this.allocations.get(node);
      if (!(region instanceof Region)) return;
      this.add(targets[0]!, { range: ZERO, number: false, targets: [region.root] });
      if (action.zeroed) for (const cell of region.root.cells) this.add(cell, numbers(ZERO));
    } else if (targets[0]) {
      // An index that is never set has no shape yet, and still leads to its array.
      const sources = action.kind === 'advance' ? operands.slice(0, 1) : operands;
      if (sources.every((operand) => this.find(operand))) this.add(targets[0], this.result(node));
    }
  }

  private result(node: Node): Shape | undefined {
    const { action, operands } = node;
    const [a] = operands.map((operand) => this.of(operand)) as [Shape];
    switch (action.kind) {
      case 'move':
        return a;
      case 'convert':
        return converted(a, action.from, action.to);
      case 'offset':
      case 'advance':
        return { ...a, targets: a.targets.flatMap((target) => this.step(target, node)?.location ?? []) };
      case 'hash':
      case 'scrambled':
        return numbers({ ...rangeOf(numeric(node.targets[0]!.type)), counted: true, input: true });
      case 'locked':
        return numbers(FLAG);
      case 'random':
        return numbers({ ...COUNTER, low: 0n, input: true });
      case 'difference':
        return numbers({ ...COUNTER, counted: true });
      case 'binary':
        return COMPARISONS.has(action.operator)
          ? numbers(FLAG)
          : this.arithmetic(action.operator, operands, action.type);
      default:
        return undefined;
    }
  }

  private arithmetic(operator: Operator, operands: readonly Operand[], type: IntegerType): Shape {
    const [left, right] = operands.map((operand) => this.termOf(operand)) as [Term, Term];
    const at = operands.findIndex((operand) => this.addresses.has(operand) || this.of(operand).targets.length > 0);
    if (at < 0 || !'&|^+-'.includes(operator))
      return numbers(operateOnTerms(operator, left, right, type)?.range ?? COUNTER);
    const [pointer, other] = [this.of(operands[at]!), at === 0 ? right : left];
    const marks = allOnes(pointer.range.high) & MARK_BITS;
    if (operator !== '&')
      return { ...pointer, range: { low: 0n, high: (marks | allOnes(other.range.high)) & MARK_BITS }, marked: true };
    const range = { low: 0n, high: marks & (other.constant ?? MARK_BITS) };
    return maskKeeps(other.constant ?? 0n) === 'marks' ? numbers(range) : { ...pointer, range };
  }

  private termOf(operand: Operand): Term {
    return {
      value: literal(0n),
      range: this.of(operand).range,
      ...(operand.kind === 'integer' && { constant: this.numberFor(operand) }),
    };
  }
}

function converted(shape: Shape, from: IntegerType, to: IntegerType): Shape {
  const { range } = convertTerm({ value: literal(0n), range: shape.range }, from, to);
  return to.bits === 64 ? { ...shape, range } : numbers(range);
}

/** How many low bits of a pointer are used. Nothing, if it may instead be a number that is more than marks. */
export function markCount({ range }: Pick<Shape, 'range'>): number | undefined {
  const marks = clamp(range, { low: 0n, high: MARK_BITS });
  return marks.low === range.low && marks.high === range.high
    ? range.high === 0n
      ? 0
      : range.high.toString(2).length
    : undefined;
}

/** Whether the bits of a number could be confused with the marks of a pointer. */
export const isAmbiguous = (shape: Shape): boolean => !!shape.marked && markCount(shape) === undefined;
