// The set-up runs alone and takes no input, so it is simply run. That fixes sizes, handles and function pointers.
import type { Span } from '../../syntax/span.js';
import { MAX_DEPTH, MAX_SET_UP_STEPS } from '../limits.js';
import { fold, isPure, UNTYPED_ZERO, type Code, type Node, type Register } from '../lower/code.js';
import { converted, integerOf, isTrue, moved, type Address, type Constant } from '../memory/constants.js';
import { cellAt, Region } from '../memory/locations.js';
import { isBuiltIn } from '../preprocess/headers.js';
import { CProblem, overLimit, relocated, unsupported } from '../problem.js';
import { sizeOf } from '../types/layout.js';
import { CHAR, describe, numeric, VOID, type CType } from '../types/types.js';
import type { Heap } from './heap.js';

/** Absent if it is indeterminate. */
type Word = Constant | undefined;

const fails = (reason: string, span: Span): CProblem => new CProblem('bad-set-up', `the set-up ${reason}`, span);

export class Interpreter {
  private steps = 0;
  private depth = 0;

  constructor(
    private readonly heap: Heap,
    private readonly codeAt: (callee: Constant, call: Node) => Code,
  ) {}

  run({ parameters, entry }: Code, args: readonly Word[]): Word[] {
    const registers = new Map<Register, Word>(parameters.map((parameter, at) => [parameter, args[at]]));
    const locals: Region[] = [];
    for (let node: Node | undefined = entry; node;) {
      const { action, targets, span }: Node = node;
      if (++this.steps > MAX_SET_UP_STEPS) throw overLimit('the set-up takes too many steps', MAX_SET_UP_STEPS, span);
      const words: Word[] = node.operands.map((operand) =>
        operand.kind === 'register' ? registers.get(operand) : operand,
      );
      if (action.kind === 'return') {
        for (const local of locals) this.heap.objects.delete(local);
        return words;
      }
      if (action.kind === 'local') {
        locals.push(new Region('local', action.slot.name, action.slot.type, span));
        registers.set(targets[0]!, this.heap.create(locals.at(-1)!, false));
      } else {
        const results = this.execute(node, words);
        targets.forEach((target, at) => registers.set(target, results[at]));
        this.nameObject(targets[0], results[0]);
      }
      node = node.next[action.kind === 'branch' && !isTrue(known(words[0], span)) ? 1 : 0];
    }
    throw new Error('Lowering left a reachable instruction without a successor.');
  }

  /** An allocated object is called after the first variable that held it. */
  private nameObject(target?: Register, word?: Word): void {
    if (target && !target.temporary && word?.kind === 'address' && word.location.region.kind === 'heap')
      word.location.region.name ||= target.name;
  }

  private execute(node: Node, words: readonly Word[]): Word[] {
    const { action, span } = node;
    const { heap } = this;
    const [first, second] = words;
    if (isPure(action)) return [this.calculate(node, words)];
    switch (action.kind) {
      case 'refuse':
        throw action.problem;
      case 'zero': {
        const [pointer, bytes] = [known(first, span), known(second, span)];
        const region =
          pointer.kind === 'address' && pointer.location.byteOffset(pointer.indices) === 0 && pointer.location.region;
        if (!region || bytes.kind !== 'integer' || heap.objects.get(region)?.bytes !== Number(bytes.value))
          throw unsupported(UNTYPED_ZERO, span);
        heap.create(region, true, Number(bytes.value));
        return [];
      }
      case 'copy':
        throw unsupported('a `memcpy` of untyped memory in the set-up', span);
      case 'destroy': {
        const { location, indices } = this.cell(first, action.type, span);
        heap.write(location, indices, undefined, span);
        return [];
      }
      case 'assert':
        if (!isTrue(known(first, span))) throw fails('fails here', span);
        return [];
      case 'load': {
        const { location, indices } = this.cell(first, action.type, span);
        const value = heap.read(location, indices);
        return [value && converted(value, numeric(action.type))];
      }
      case 'store': {
        const { location, indices } = this.cell(first, action.type, span);
        if (location.type.kind === 'pointer' && sizeOf(location.type.to) > 1 && second)
          this.settle(second, location.type.to, span);
        heap.write(location, indices, second && converted(second, numeric(location.type)), span);
        return [];
      }
      case 'lock':
      case 'unlock':
      case 'locked': {
        const { location, indices } = this.cell(first, action.type, span);
        const held = isTrue(known(heap.read(location, indices), span));
        if (action.kind === 'locked') return [integerOf(held)];
        if (held === (action.kind === 'lock'))
          throw fails(held ? 'takes a lock twice' : 'releases a lock that is free', span);
        heap.write(location, indices, integerOf(!held), span);
        return [];
      }
      case 'wait':
        throw fails('waits for a signal that cannot come', span);
      case 'allocate': {
        const bytes = known(first, span);
        if (bytes.kind !== 'integer') throw fails('allocates with a pointer for a size', span);
        return [heap.create(new Region('heap', '', VOID, span), action.zeroed, Number(bytes.value))];
      }
      case 'free': {
        const pointer = known(first, span);
        if (!isTrue(pointer)) return [];
        const isStart =
          pointer.kind === 'address' && pointer.location.byteOffset(pointer.indices) === 0 && !pointer.marks;
        if (!isStart || pointer.location.region.kind !== 'heap' || !heap.objects.delete(pointer.location.region))
          throw fails('frees what is not allocated', span);
        return [];
      }
      case 'forget':
        if (first?.kind === 'address') heap.objects.get(first.location.region)?.written.clear();
        return [];
      case 'call':
        if (++this.depth > MAX_DEPTH) throw overLimit('the calls of the set-up nest too deeply', MAX_DEPTH, span);
        try {
          return this.run(this.codeAt(known(first, span), node), words.slice(1));
        } catch (error) {
          throw error instanceof CProblem && isBuiltIn(error.diagnostic.span) ? relocated(error, span) : error;
        } finally {
          this.depth--;
        }
      default:
        return [];
    }
  }

  private calculate({ action, span }: Node, words: readonly Word[]): Word {
    if (words.includes(undefined)) return undefined;
    const constants = words as Constant[];
    if (action.kind === 'offset' && action.type && sizeOf(action.type) > 1)
      this.settle(constants[0]!, action.type, span);
    if (action.kind === 'advance')
      this.settle(constants[0]!, action.element.kind === 'void' ? CHAR : action.element, span);
    const result = fold(action, constants);
    if (result) return result;
    if (constants.every(({ kind }) => kind === 'integer') && action.kind === 'binary')
      throw fails('divides by zero or shifts too far', span);
    throw unsupported('this arithmetic on an address', span);
  }

  private settle(pointer: Constant, type: CType, span: Span): void {
    if (pointer.kind !== 'address' || !pointer.location.region.untyped) return;
    const { region } = pointer.location;
    const bytes = this.heap.objects.get(region)?.bytes ?? 0;
    if (!region.settle(type, bytes))
      throw fails(`uses ${bytes} allocated bytes as \`${describe(type)}\`, which needs more`, span);
  }

  private cell(word: Word, type: CType, span: Span): Address {
    const pointer = known(word, span);
    if (pointer.kind === 'integer' || pointer.marks) throw fails('goes through NULL or a marked pointer', span);
    if (!this.heap.objects.has(pointer.location.region)) throw fails('uses memory that has ended', span);
    this.settle(pointer, type, span);
    const cell = moved(pointer, cellAt(pointer.location, type));
    if (!cell) throw unsupported(`using \`${describe(pointer.location.type)}\` as \`${describe(type)}\``, span);
    if (cell.location.dimensions.some((length, at) => cell.indices[at]! < 0 || cell.indices[at]! >= length))
      throw fails('goes outside an array', span);
    return cell;
  }
}

function known(word: Word, span: Span): Constant {
  if (!word) throw fails('depends on a value that is not initialised, or is random', span);
  return word;
}
