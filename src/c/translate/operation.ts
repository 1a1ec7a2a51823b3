// An analysed operation, as a graph of the checked program.
import { all, any, binary, choice, literal, negation, truth, use, useGlobal, zeroOf } from '../../program/builders.js';
import { INT, type Type, type Variable } from '../../program/declarations.js';
import type { Expression } from '../../program/expression.js';
import type { Purpose } from '../../program/graph.js';
import type { Draft, Label } from '../../program/lower/builder.js';
import type { Analysis } from '../analysis/analyze.js';
import { asInt, canonical, COUNTER, rangeOf } from '../analysis/numbers.js';
import { observedOperands } from '../analysis/observed.js';
import { isAmbiguous, type Holder } from '../analysis/shapes.js';
import {
  isPure,
  mayDisplace,
  nodesOf,
  UNTYPED_COPY,
  UNTYPED_ZERO,
  type Code,
  type Node,
  type Operand,
  type Register,
} from '../lower/code.js';
import type { Location } from '../memory/locations.js';
import { isBuiltIn } from '../preprocess/headers.js';
import { caught, CProblem, relocated, unsupported } from '../problem.js';
import { COMPARISONS } from '../types/integers.js';
import { allocate, free, load, store, synchronize } from './accesses.js';
import { besideKey, constantWord, type Limits } from './literals.js';
import { calculate, numberIn } from './pure.js';
import { memberNames, type Storage } from './storage.js';
import { isNonZero, isPointer, type Word } from './words.js';
import { variablesFor, Writer, type Variables } from './writer.js';

export interface Surroundings {
  readonly analysis: Analysis;
  readonly storage: Storage;
  readonly limits: Limits;
  /** A construct that is not supported becomes a failing assertion, and is an error if that stays reachable. */
  readonly refusals: Map<Purpose, CProblem>;
  /** The reads and writes that may meet a conflicting one of another thread. */
  readonly contended: Set<Draft>;
}

export class Translator extends Writer {
  readonly analysis: Analysis;
  readonly storage: Storage;
  readonly limits: Limits;
  private readonly observed: ReadonlySet<Operand>;
  private readonly registers = new Map<Register, Variables>();
  private readonly locals = new Map<Location, Map<string, Variables>>();

  constructor(
    private readonly code: Code,
    private readonly results: readonly Type[],
    readonly surroundings: Surroundings,
  ) {
    super(code.entry.span);
    ({ analysis: this.analysis, storage: this.storage, limits: this.limits } = surroundings);
    this.observed = observedOperands(nodesOf(code.entry));
  }

  translate(parameters: readonly Variable[]): Draft {
    const { builder, code } = this;
    code.parameters.forEach((register, at) => this.admit(register, parameters[at]!));
    const labels = new Map(nodesOf(code.entry).map((node) => [node, builder.label()]));
    const stepped = new Set<Node>();
    builder.jump(labels.get(code.entry)!);
    for (const [node, label] of labels) {
      const { action, span, calls } = node;
      const next = node.next.map((successor) => labels.get(successor)!);
      if (action.kind === 'begin' || (stepped.has(node) && action.kind !== 'end'))
        for (const successor of node.next) stepped.add(successor);
      const start = (): void => {
        [this.origin, this.inStep, label.draft.successors.length] = [{ span, calls }, stepped.has(node), 0];
        builder.place(label);
      };
      start();
      const problem = caught(() => this.instruction(node, next));
      if (problem instanceof CProblem) {
        start();
        this.refuse(node, problem);
        if (next.length > 1) builder.fork({ kind: 'choose', spurious: false }, this.origin, next);
      }
      // What ends without a `return`, such as `abort()`, has failed an assertion by now.
      if (next[0]) builder.jump(next[0]);
      else builder.fork({ kind: 'return', values: this.results.map(zeroOf) }, this.origin, []);
    }
    return builder.entry;
  }

  /** The checked program's integers are unbounded, so a narrow or unsigned type limits what callers pass. */
  private admit(register: Register, parameter: Variable): void {
    const { type } = register;
    const value = use(parameter);
    if (type.kind === 'integer' && parameter.type.kind === 'int' && (type.bits < 32 || !type.signed)) {
      const { low, high } = rangeOf(type);
      this.emit({
        kind: 'assume',
        formula: all([
          binary(value, '>=', literal(low)),
          ...(type.bits < 32 ? [binary(value, '<=', literal(high))] : []),
        ]),
      });
    }
    this.give(register, { value, range: this.analysis.shapes.of(register).range });
  }

  private instruction(node: Node, next: readonly Label[]): void {
    const { action, operands, targets } = node;
    const { builder, origin } = this;
    if (action.kind === 'forget') return this.forget(operands[0]!);
    const isComparison = action.kind === 'binary' && COMPARISONS.has(action.operator);
    const meetsKey = isComparison && operands.some((operand) => this.analysis.shapes.of(operand).range.key);
    const words = operands.map((operand) => besideKey(this.word(operand), this.limits, meetsKey)) as [Word, Word];
    const [first, second] = words;
    const [target] = targets;
    if (target) this.checkUnmixed(target, node);
    if (mayDisplace(action) && this.observed.has(target!)) {
      const stays = action.kind === 'advance' ? [negation(isNonZero(second))] : [];
      this.require(any([isNonZero(first), ...stays]), 'the pointer that an offset is added to is not NULL');
    }
    if (isPure(action))
      return this.give(
        target!,
        calculate(node, words, this.analysis.shapes, (formula, why) => this.require(formula, why)),
      );
    switch (action.kind) {
      case 'load':
        return load(this, node, first, action.type);
      case 'store':
        return store(this, node, first, second, action.type);
      case 'lock':
      case 'unlock':
      case 'locked':
      case 'wait':
      case 'wake':
      case 'signal':
      case 'broadcast':
      case 'destroy':
        return synchronize(this, node, first, action.kind, action.type);
      case 'allocate':
        return allocate(this, node, action.zeroed);
      case 'free':
        return free(this, node, first);
      case 'undefined':
        return this.unset(this.register(target!));
      case 'hash':
        if (isPointer(first)) throw unsupported('hashing an address', node.span);
        return this.give(target!, { value: { kind: 'hash', operand: asInt(first) }, range: COUNTER });
      case 'scrambled':
      case 'random': {
        const number: Variable = { name: target!.name, type: INT, temporary: true };
        this.emit({ kind: 'havoc', target: number });
        return this.give(target!, {
          value: choice(binary(use(number), '<', literal(0n)), literal(0n), use(number)),
          range: COUNTER,
        });
      }
      case 'branch':
        return builder.fork({ kind: 'branch', condition: isNonZero(first) }, origin, next);
      case 'choose':
        return builder.fork(action, origin, next);
      case 'assert':
        return void this.emit({ kind: 'assert', formula: isNonZero(first) });
      case 'return':
        return builder.fork(
          { kind: 'return', values: words.map((word, at) => this.result(word, node, at)) },
          origin,
          [],
        );
      case 'loop':
        return void this.emit({ kind: 'loop', invariants: [] });
      case 'begin':
      case 'end':
        return void this.emit({ kind: action.kind });
      case 'call':
        this.require(truth(false), 'the pointer leads to a function');
        return this.stop(node);
      case 'zero':
        throw unsupported(UNTYPED_ZERO, node.span);
      case 'copy':
        throw unsupported(UNTYPED_COPY, node.span);
      case 'refuse':
        throw isBuiltIn(action.problem.diagnostic.span) ? relocated(action.problem, node.span) : action.problem;
    }
  }

  private result(word: Word, node: Node, at: number): Expression {
    if (this.results[at]!.kind === 'bool') return isNonZero(word);
    if (isPointer(word)) word = numberIn(word, node, (formula, why) => this.require(formula, why));
    const operand = node.operands[at]!;
    return asInt(operand.kind !== 'address' && operand.type.kind === 'integer' ? canonical(word, operand.type) : word);
  }

  private refuse(node: Node, problem: CProblem): void {
    const purpose: Purpose = { kind: 'memory-safety', description: problem.message };
    this.surroundings.refusals.set(purpose, problem);
    this.emit({ kind: 'assert', formula: truth(false), purpose });
    this.stop(node);
  }

  /** After a failed assertion, gives the targets some value. */
  stop({ targets }: Node): void {
    for (const target of targets) this.unset(this.register(target));
  }

  checkUnmixed(holder: Holder, { span }: Node): void {
    if (isAmbiguous(this.analysis.shapes.of(holder)))
      throw unsupported('a place that holds both marked pointers and numbers', span);
  }

  private word(operand: Operand): Word {
    if (operand.kind === 'register') return this.get(this.register(operand), operand.name);
    return constantWord(operand, this.analysis, this.limits, (node) => useGlobal(this.storage.anchor(node)));
  }

  give(register: Register, word: Word): void {
    this.set(this.register(register), besideKey(word, this.limits, this.analysis.shapes.of(register).range.key));
  }

  private register(register: Register): Variables {
    const { unset, shapes } = this.analysis;
    const { name, temporary } = register;
    if (!this.registers.has(register))
      this.registers.set(
        register,
        variablesFor(
          name,
          this.storage.represent(register),
          temporary,
          unset.has(register) && shapes.isPointer(register),
        ),
      );
    return this.registers.get(register)!;
  }

  local(cell: Location, indices: readonly number[]): Variables {
    const elements = this.locals.get(cell) ?? this.locals.set(cell, new Map()).get(cell)!;
    const name = [cell.region.name, ...memberNames(cell)].join('.') + indices.map((index) => `[${index}]`).join('');
    if (!elements.has(name))
      elements.set(
        name,
        variablesFor(name, this.storage.represent(cell), cell.region.temporary, this.analysis.shapes.isPointer(cell)),
      );
    return elements.get(name)!;
  }

  private forget(address: Operand): void {
    if (address.kind !== 'address') return;
    for (const cell of address.location.cells.filter((one) => this.analysis.accessed.has(one))) {
      const elements = cell.dimensions.reduce<number[][]>(
        (found, length) => found.flatMap((prefix) => Array.from({ length }, (_, at) => [...prefix, at])),
        [[]],
      );
      for (const indices of elements) this.unset(this.local(cell, indices));
    }
  }
}
