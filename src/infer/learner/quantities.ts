// Integers that the program never assigns to or compares with each other are different quantities. Facts that relate
// them are mostly coincidences, so the grammar leaves them out.
import { partsOf, use } from '../../program/builders.js';
import type { Expression } from '../../program/expression.js';
import type { Instruction } from '../../program/graph.js';
import { expressionsOf, locationOf } from '../../program/instructions.js';
import type { Program } from '../../program/program.js';
import { subexpressions, typeOf } from '../../program/traversal.js';

export interface Quantity {
  /** The literals, MIN and MAX that operations compare it with or store in it. */
  readonly constants: Expression[];
  /** It is counted with or ordered, and not just copied. */
  isArithmetic: boolean;
  /** Real code or the specification compares it. If not, it is a payload. */
  isTested: boolean;
  /** What it is divided by, and the lengths of the arrays that it indexes. */
  readonly moduli: Set<bigint>;
}

const MOST_CONSTANTS = 6;
const isInteger = (expression: Expression): boolean => typeOf(expression).kind === 'int';

const isGhost = (target: Expression): boolean => target.kind === 'variable' && !!target.variable.ghost;

function assignmentsOf(instruction: Instruction): [Expression, Expression][] {
  switch (instruction.kind) {
    case 'assign':
      return instruction.targets.map((target, index) => [use(target), instruction.values[index]!]);
    case 'read':
      return [[use(instruction.target), instruction.place]];
    case 'write':
      return [[instruction.place, instruction.value]];
    case 'ghost':
      return [[instruction.ghost, instruction.value]];
    default:
      return [];
  }
}

export class Quantities {
  private readonly known: ReadonlySet<object>;
  private readonly parents = new Map<object, object>();
  private readonly quantities = new Map<object, Quantity>();
  /** Stands for the indices of an array, as the array itself does for its elements. */
  private readonly indices = new Map<object, object>();

  /** `aliases` are further pairs that hold the same kind of number, and `more` counts as part of the code. */
  constructor(
    program: Program,
    aliases: readonly (readonly [Expression, Expression])[] = [],
    more: readonly Expression[] = [],
  ) {
    const instructions = [program.initializer, ...program.operations].flatMap(({ points }) =>
      points.map((point) => point.instruction),
    );
    const written = program.invariants.flatMap(({ claims }) => claims.map(({ formula }) => formula));
    const parts = [...instructions.flatMap(expressionsOf), ...written, ...more].flatMap(partsOf);
    const meetings = [
      ...[...instructions.flatMap(assignmentsOf), ...aliases].filter(([target]) => isInteger(target)),
      ...parts.flatMap((part) =>
        part.kind === 'binary' && isInteger(part.left) ? [[part.left, part.right] as const] : [],
      ),
    ];
    this.known = new Set([...parts, ...meetings.flat()].flatMap((part) => this.holdersOf(part)));
    for (const pair of meetings) this.unite(pair.flatMap((side) => this.holdersOf(side)));
    for (const part of parts)
      if (part.kind === 'element') this.unite([this.indexOf(part), ...this.holdersOf(part.index)]);

    const tests = parts.flatMap((part) =>
      part.kind === 'binary' && isInteger(part.left) && !isInteger(part) ? [[part.left, part.right] as const] : [],
    );
    const stores = program.operations.flatMap(({ points }) =>
      points.flatMap(({ instruction }) => assignmentsOf(instruction)),
    );
    for (const [first, second] of [...tests, ...stores.filter(([target]) => isInteger(target) && !isGhost(target))]) {
      this.meet(first, second);
      this.meet(second, first);
    }
    const conditions = instructions.flatMap((step) =>
      step.kind === 'ghost' || (step.kind === 'assert' && step.purpose) ? [] : expressionsOf(step),
    );
    for (const part of [...conditions, ...written].flatMap(partsOf))
      for (const side of part.kind === 'binary' ? [part.left, part.right] : [])
        if (this.of(side)) this.of(side)!.isTested = true;
    for (const part of parts) {
      if (part.kind === 'element') {
        const { type } = locationOf(part);
        if (type.kind === 'array' && type.length) this.ofIndex(part).moduli.add(BigInt(type.length));
        this.ofIndex(part).isArithmetic = true;
      }
      const quantity = part.kind === 'binary' && isInteger(part.left) && (this.of(part.left) ?? this.of(part.right));
      if (!quantity) continue;
      quantity.isArithmetic ||= part.operator !== '==' && part.operator !== '!=';
      if ((part.operator === '%' || part.operator === '/') && part.right.kind === 'int')
        quantity.moduli.add(part.right.value);
    }
  }

  /** Undefined for a constant. */
  of(expression: Expression): Quantity | undefined {
    const [holder] = this.holdersOf(expression);
    return holder && this.quantityOf(holder);
  }

  /** A number that the program does not know, such as a tally, counts too. */
  isCounted(number: Expression): boolean {
    const quantity = this.of(number);
    return !quantity || quantity.isArithmetic || !this.holdersOf(number).some((holder) => this.known.has(holder));
  }

  /** The quantity that indexes an array. */
  ofIndex(place: Expression & { kind: 'element' | 'field' | 'global' }): Quantity {
    return this.quantityOf(this.indexOf(place));
  }

  private meet(number: Expression, other: Expression): void {
    const { constants } = this.of(number) ?? {};
    if (other.kind === 'conditional')
      return [other.whenTrue, other.whenFalse].forEach((value) => this.meet(number, value));
    if (!constants || constants.length >= MOST_CONSTANTS) return;
    const isKnown = (known: Expression): boolean =>
      (known.kind === 'int' && other.kind === 'int' && known.value === other.value) ||
      (known.kind === 'constant' && other.kind === 'constant' && known.name === other.name);
    if ((other.kind === 'int' || other.kind === 'constant') && !constants.some(isKnown)) constants.push(other);
  }

  private holdersOf(expression: Expression): object[] {
    if (!isInteger(expression) || expression.kind === 'hash') return [];
    if (expression.kind === 'variable' || expression.kind === 'state') return [expression.variable];
    if (expression.kind === 'field' || expression.kind === 'global' || expression.kind === 'element')
      return [locationOf(expression)];
    return subexpressions(expression).flatMap((part) => this.holdersOf(part));
  }

  private indexOf(place: Expression & { kind: 'element' | 'field' | 'global' }): object {
    const array = locationOf(place);
    if (!this.indices.has(array)) this.indices.set(array, {});
    return this.indices.get(array)!;
  }

  private rootOf(holder: object): object {
    let root = holder;
    while (this.parents.has(root)) root = this.parents.get(root)!;
    if (root !== holder) this.parents.set(holder, root);
    return root;
  }

  private unite(holders: readonly object[]): void {
    const [root, ...others] = new Set(holders.map((holder) => this.rootOf(holder)));
    for (const other of others) this.parents.set(other, root!);
  }

  private quantityOf(holder: object): Quantity {
    const root = this.rootOf(holder);
    if (!this.quantities.has(root))
      this.quantities.set(root, { constants: [], isArithmetic: false, isTested: false, moduli: new Set() });
    return this.quantities.get(root)!;
  }
}
