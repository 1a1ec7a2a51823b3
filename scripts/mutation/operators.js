import { isCall, replacing, swapping } from './edits.js';
import { dropUnlock, moveFree, removeLock, swapLocks } from './resources.js';

const DROPPABLE = [
  'assign',
  'update',
  'if',
  'while',
  'for',
  'ghost',
  'effect',
  'lock',
  'break',
  'continue',
  'return',
  'assume',
];
const NEIGHBOURS = {
  '==': ['!=', '<=', '>='],
  '!=': ['==', '<', '>'],
  '<': ['<=', '>', '!='],
  '<=': ['<', '>=', '=='],
  '>': ['>=', '<', '!='],
  '>=': ['>', '<=', '=='],
  '&&': ['||'],
  '||': ['&&'],
  '+': ['-'],
  '-': ['+'],
  '/': ['%'],
  '%': ['/'],
};
const OTHER_METHODS = {
  front: ['back'],
  back: ['front'],
  pushFront: ['pushBack'],
  pushBack: ['pushFront'],
  popFront: ['popBack', 'front'],
  popBack: ['popFront', 'back'],
  add: ['erase'],
  erase: ['add'],
};

const elementsOf = (operands) => operands.elements ?? [operands];

function dropStatement(node, { text }) {
  if (DROPPABLE.includes(node.kind) || node.call) return replacing(node, ['skip;']);
  const initialised = node.declarators?.filter(({ initial }) => initial) ?? [];
  return initialised.map((declarator) => [[declarator, text(declarator.name)]]);
}

function swapStatements({ statements = [] }, { text }) {
  return statements.slice(1).flatMap((second, index) => {
    const first = statements[index];
    const swap = swapping(first, second, text);
    return [first, second].some(({ declarators }) => declarators?.every(({ initial }) => !initial)) ? [] : [swap];
  });
}

function negateCondition({ condition }, { text }) {
  return condition ? replacing(condition, [`!(${text(condition)})`]) : [];
}

function dropCondition(node, { text }) {
  if (node.kind === 'if') return replacing(node.condition, ['true', 'nondet()']);
  return ['&&', '||'].includes(node.operator) ? replacing(node, [text(node.left), text(node.right)]) : [];
}

function changeOperator(node, { text }) {
  if (node.kind === 'unary') return replacing(node, [text(node.operand)]);
  if (node.kind === 'method') return replacing(node.callee, OTHER_METHODS[node.callee.text] ?? []);
  if (node.kind === 'update')
    return replacing(node, [
      text(node).replace(/\+\+|--|[+-](?==)/, (sign) => NEIGHBOURS[sign[0]][0].repeat(sign.length)),
    ]);
  const others = (node.kind === 'binary' && NEIGHBOURS[node.operator]) || [];
  const texts = others.map((operator) => `(${text(node.left)} ${operator} ${text(node.right)})`);
  return replacing(node, node.operator === '%' ? [...texts, text(node.left)] : texts);
}

function changeIndex({ index }, { text }) {
  return index ? replacing(index, ['0', `(${text(index)}) + 1`, `(${text(index)}) - 1`]) : [];
}

function changeConstant(node, { text }) {
  if (node.kind === 'bool') return replacing(node, [String(!node.value)]);
  // The 1 of `x++` is not written.
  if (node.kind === 'int' && /^\d/.test(text(node)))
    return replacing(node, [String(node.value + 1n), `(${node.value - 1n})`]);
  return node.kind === 'constant' ? replacing(node, [node.name === 'MIN' ? 'MAX' : 'MIN', '0']) : [];
}

function changeVariable(node, { otherVariables, otherFields }) {
  if (node.kind === 'name') return replacing(node, otherVariables(node.text));
  return node.kind === 'field' ? replacing(node.field, otherFields(node.field.text)) : [];
}

/** Lets one place of a CAS compare with whatever it holds, or makes a strong one weak. */
function weakenCas(node, { text }) {
  if (!isCall(node, 'CAS', 'CMPXCHG')) return [];
  const [places, expected] = node.args.map(elementsOf);
  const unchecked = expected.map((value, index) => [[value, text(places[index])]]);
  return isCall(node, 'CAS') ? unchecked : [...unchecked, [[node.callee, 'CAS']]];
}

function splitStep(node, { text }) {
  const inTurn = (targets, values) => {
    const assignments = targets.map((target, index) => `${text(target)} = ${text(values[index])};`);
    const orders = [assignments, assignments.toReversed()].map((order) => `{ ${order.join(' ')} }`);
    return replacing(node, orders);
  };
  if (node.kind === 'atomic') return replacing(node, [text(node.body)]);
  if (node.kind === 'assign' && node.value.elements) return inTurn(node.targets, node.value.elements);
  if (isCall(node.call, 'CAS', 'CMPXCHG')) return inTurn(elementsOf(node.call.args[0]), elementsOf(node.call.args[2]));
  const exchange = [node.call, node.value, node.declarators?.[0].initial].find((each) => isCall(each, 'XCHG'));
  if (exchange) {
    const [place, value] = exchange.args.map(text);
    const reading = node.call ? '' : text(node).replace(text(exchange), () => place);
    return replacing(node, [`${reading} ${place} = ${value};`]);
  }
  if (!isCall(node.call, 'FAA')) return [];
  const [place, amount] = node.call.args.map(text);
  return replacing(node, [`${place} = ${place} + (${amount});`]);
}

export const OPERATORS = {
  'drop statement': dropStatement,
  'swap statements': swapStatements,
  'negate condition': negateCondition,
  'drop condition': dropCondition,
  'change operator': changeOperator,
  'change constant': changeConstant,
  'change variable': changeVariable,
  'change index': changeIndex,
  'weaken CAS': weakenCas,
  'split step': splitStep,
  'remove lock': removeLock,
  'drop unlock': dropUnlock,
  'swap locks': swapLocks,
  'move free': moveFree,
};
