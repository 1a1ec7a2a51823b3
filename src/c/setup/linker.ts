// Parses and lowers each function, and gives each static its first value, when something first refers to it.
import type { Source } from '../../syntax/span.js';
import { nodesOf, type Code, type Node } from '../lower/code.js';
import { Emitter, type Linker } from '../lower/emitter.js';
import { finish, lowerFunction } from '../lower/functions.js';
import { initialize } from '../lower/initializers.js';
import { oracleFor } from '../lower/oracle.js';
import { addressOf, integerOf, type Address, type Constant, type Integer } from '../memory/constants.js';
import { Region } from '../memory/locations.js';
import type { CFunction, CVariable, Definition } from '../parse/tree.js';
import { parseDefinition, type Unit } from '../parse/unit.js';
import { isBuiltIn } from '../preprocess/headers.js';
import { caught, CProblem, unsupported } from '../problem.js';
import { UNSIGNED_LONG } from '../types/types.js';
import { Heap } from './heap.js';
import { Interpreter } from './interpreter.js';

const [FIRST_NUMBER, NUMBER_STEP] = [1 << 20, 16];

export class LazyLinker implements Linker {
  readonly heap = new Heap();
  readonly interpreter = new Interpreter(this.heap, (callee, call) => this.codeAt(callee, call));
  /** The functions that a pointer may lead to. */
  readonly taken = new Map<CFunction, Integer>();
  readonly definitions = new Map<CFunction, Definition | CProblem>();
  private readonly statics = new Map<CVariable, Region | CProblem>();
  private readonly codes = new Map<CFunction, Code | CProblem>();
  private readonly numbered: (CFunction | undefined)[] = [];

  constructor(
    readonly main: Source,
    readonly spurious: boolean,
    readonly unit: Unit,
  ) {}

  token(): Integer {
    return this.numberAt(this.numbered.push(undefined) - 1);
  }

  numberOf(callee: CFunction, taken: boolean): Integer {
    if (!this.numbered.includes(callee)) this.numbered.push(callee);
    const number = this.numberAt(this.numbered.indexOf(callee));
    if (taken) this.taken.set(callee, number);
    return number;
  }

  private numberAt(index: number): Integer {
    return integerOf(FIRST_NUMBER + NUMBER_STEP * index, UNSIGNED_LONG);
  }

  functionAt(number: Constant): CFunction | undefined {
    return number.kind === 'integer' ? this.numbered[(Number(number.value) - FIRST_NUMBER) / NUMBER_STEP] : undefined;
  }

  addressOf(variable: CVariable): Address {
    if (!this.statics.has(variable)) {
      const { name, type, span, initializer } = variable;
      const region = new Region('static', name, type, span);
      this.statics.set(variable, region);
      const address = this.heap.create(region, true);
      const problem = caught(() => {
        if (!initializer) return;
        const e = new Emitter(this, span);
        initialize(e, { type, span, address }, initializer, span, true);
        e.emit({ kind: 'return' }, [], [], span);
        this.interpreter.run(finish(e, []), []);
      });
      if (problem) this.statics.set(variable, problem);
    }
    return addressOf(thrown(this.statics.get(variable)!).root);
  }

  definitionOf(callee: CFunction): Definition {
    if (!this.definitions.has(callee))
      this.definitions.set(callee, callee.problem ?? caught(() => parseDefinition(callee, this.unit, oracleFor(this))));
    return thrown(this.definitions.get(callee)!);
  }

  codeOf(callee: CFunction): Code {
    if (!this.codes.has(callee))
      this.codes.set(
        callee,
        caught(() => lowerFunction(callee, this.definitionOf(callee), this)),
      );
    return thrown(this.codes.get(callee)!);
  }

  /** What was refused in this code, in a function, and in all that they call by name, whether or not it can run. */
  refusalsIn(codes: readonly Code[], callee?: CFunction): CProblem[] {
    const found = new Set<Code | CProblem>([...codes, ...(callee ? [caught(() => this.codeOf(callee))] : [])]);
    for (const code of found)
      for (const { action, operands } of code instanceof CProblem ? [] : nodesOf(code.entry)) {
        const next = action.kind === 'call' && operands[0]!.kind === 'integer' && this.functionAt(operands[0]!);
        if (next) found.add(caught(() => this.codeOf(next)));
        if (action.kind === 'refuse' && !isBuiltIn(action.problem.diagnostic.span)) found.add(action.problem);
      }
    return [...found].filter((one) => one instanceof CProblem);
  }

  /** The code that a call runs, if its first operand is this. */
  codeAt(number: Constant, { operands, span }: Node): Code {
    const callee = this.functionAt(number);
    if (!callee?.body) throw unsupported('a call through a pointer to a function that these files do not define', span);
    const code = this.codeOf(callee);
    if (code.parameters.length !== operands.length - 1)
      throw unsupported(`a call of \`${callee.name}\` as another type`, span);
    return code;
  }
}

function thrown<T>(result: T | CProblem): T {
  if (result instanceof CProblem) throw result;
  return result;
}
