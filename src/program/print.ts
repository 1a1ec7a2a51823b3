import type { Field, Global, Type, Variable } from './declarations.js';
import type { BinaryOperator, Expression } from './expression.js';
import type { Instruction } from './graph.js';

// How tightly each form binds, as in the grammar.
const CONDITIONAL = 0;
const OR = 1;
const AND = 2;
const IMPLICATION = 3;
const EQUALITY = 4;
const RELATION = 5;
const SUM = 6;
const PRODUCT = 7;
const UNARY = 8;
const PRIMARY = 9;

/** For each operator: its own level, then the least that its left and right operands may have. */
const LEVELS: Record<BinaryOperator, readonly [number, number, number]> = {
  '||': [OR, OR, AND],
  '&&': [AND, AND, IMPLICATION],
  '==>': [IMPLICATION, EQUALITY, EQUALITY],
  '==': [EQUALITY, SUM, SUM],
  '!=': [EQUALITY, SUM, SUM],
  '<': [RELATION, SUM, SUM],
  '<=': [RELATION, SUM, SUM],
  '>': [RELATION, SUM, SUM],
  '>=': [RELATION, SUM, SUM],
  '+': [SUM, SUM, PRODUCT],
  '-': [SUM, SUM, PRODUCT],
  '*': [PRODUCT, PRODUCT, UNARY],
  '/': [PRODUCT, PRODUCT, UNARY],
  '%': [PRODUCT, PRODUCT, UNARY],
};

export function printType(type: Type): string {
  if (type.kind === 'pointer') return `${type.struct.name}*`;
  if (type.kind === 'array') return `${printType(type.element)}[${type.length ?? ''}]`;
  return type.kind === 'thread' ? 'thread_t' : type.kind;
}

/** As it stands at the top level, in a struct or in a function. */
export function printGhostDeclaration({ name, type }: Global | Field | Variable): string {
  if (type.kind === 'array') return `ghost ${printType(type.element)} ${name}[${type.length ?? ''}];`;
  return `ghost ${printType(type)} ${name};`;
}

/** The statement that lowers to this ghost instruction. */
export function printInstruction(
  instruction: Extract<Instruction, { kind: 'ghost' | 'effect' }>,
  nameOf?: (variable: Variable) => string,
): string {
  const print = (expression: Expression): string => printExpression(expression, nameOf);
  const { when } = instruction;
  const always = when.kind === 'bool' && when.value;
  if (instruction.kind === 'effect') return always ? '@effect;' : `@effect(${print(when)});`;
  return `${always ? '' : `ghost if (${print(when)}) `}${print(instruction.ghost)} = ${print(instruction.value)};`;
}

/** Prints in the input syntax. The text parses back with the same meaning, unless it has `old`, `depth` or `chain`. */
export function printExpression(
  expression: Expression,
  nameOf: (variable: Variable) => string = (variable) => variable.name,
): string {
  const print = (part: Expression, least = CONDITIONAL): string => {
    const [level, text] = layout(part);
    return level < least ? `(${text})` : text;
  };

  // Few readers expect `==>` to bind tighter than `&&`, so it is never left bare beside one.
  const operand = (part: Expression, least: number): string =>
    part.kind === 'binary' && part.operator === '==>' ? `(${print(part)})` : print(part, least);

  const levelOf = (along?: Field): string => (along ? `<${along.name}>` : '');
  const flowOf = ({ node, along }: { node: Expression; along?: Field }): string =>
    `${print(node, PRIMARY)}->_flow${levelOf(along)}`;

  const layout = (part: Expression): readonly [number, string] => {
    switch (part.kind) {
      case 'bool':
        return [PRIMARY, String(part.value)];
      case 'int':
        return [part.value < 0n ? UNARY : PRIMARY, String(part.value)];
      case 'null':
        return [PRIMARY, 'NULL'];
      case 'constant':
        return [PRIMARY, part.name];
      case 'variable':
        return [PRIMARY, nameOf(part.variable)];
      case 'state':
        return [PRIMARY, part.variable.name];
      case 'global':
        return [PRIMARY, part.global.name];
      case 'field':
        if (part.field.struct.local) return layout(part.node);
        return [PRIMARY, `${print(part.node, PRIMARY)}->${part.field.name}`];
      case 'unary':
        if (part.operand.kind === 'has-flow') return [EQUALITY, `${flowOf(part.operand)} == 0`];
        return [UNARY, part.operator + print(part.operand, part.operator === '-' ? PRIMARY : UNARY)];
      case 'binary': {
        const [level, left, right] = LEVELS[part.operator];
        return [level, `${operand(part.left, left)} ${part.operator} ${operand(part.right, right)}`];
      }
      case 'conditional':
        return [CONDITIONAL, `${print(part.condition, OR)} ? ${print(part.whenTrue, OR)} : ${print(part.whenFalse)}`];
      case 'flows':
        return [RELATION, `${print(part.key, SUM)} in ${flowOf(part)}`];
      case 'has-flow':
        return [EQUALITY, `${flowOf(part)} != 0`];
      case 'flow-range':
        return [RELATION, `[${print(part.low)}, ${print(part.high)}] in ${flowOf(part)}`];
      case 'member':
        return [PRIMARY, `member${levelOf(part.along)}(${print(part.key)})`];
      case 'published':
      case 'depth':
        return [PRIMARY, `${part.kind}(${print(part.node)})`];
      case 'past':
        return [PRIMARY, `past(${print(part.body)})`];
      case 'element':
        // The ghost array that stands for a method of a collection is named after it.
        if (part.array.kind === 'global' && part.array.global.ghost && part.array.global.name.includes('.'))
          return [PRIMARY, `${part.array.global.name}(${print(part.index)})`];
        return [PRIMARY, `${print(part.array, PRIMARY)}[${print(part.index)}]`];
      case 'collection':
        return [
          PRIMARY,
          `${print(part.collection, PRIMARY)}.${part.method}(${part.args.map((arg) => print(arg)).join(', ')})`,
        ];
      case 'hash':
      case 'now':
      case 'old':
        return [PRIMARY, `${part.kind}(${print(part.operand)})`];
      case 'chain':
        return [PRIMARY, `chain(${print(part.from)}, ${print(part.to)})`];
    }
  };

  return print(expression);
}
