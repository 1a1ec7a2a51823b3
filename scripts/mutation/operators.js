// An operator gives the mutations of one node. A mutation is a list of edits, each a node with its new text.
// Some do not compile; the caller drops those.

import { nodesIn } from '../edit.js';

const DROPPABLE = ['assign', 'if', 'while', 'lock', 'unlock', 'break', 'continue', 'return', 'assume'];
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
};

const replacing = (node, texts) => texts.map((text) => [[node, text]]);
const elementsOf = (operands) => operands.elements ?? [operands];
const isCall = (node, ...names) => node?.kind === 'call' && names.includes(node.callee?.text);
const isLocking = ({ kind }) => kind === 'lock' || kind === 'unlock';

function dropStatement(node, { text }) {
  if (DROPPABLE.includes(node.kind) || node.call) return replacing(node, ['skip;']);
  const initialised = node.declarators?.filter(({ initial }) => initial) ?? [];
  return initialised.map((declarator) => [[declarator, text(declarator.name)]]);
}

function swapStatements({ statements = [] }, { text }) {
  return statements.slice(1).flatMap((second, index) => {
    const first = statements[index];
    const swap = [
      [first, text(second)],
      [second, text(first)],
    ];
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
  const others = (node.kind === 'binary' && NEIGHBOURS[node.operator]) || [];
  const texts = others.map((operator) => `(${text(node.left)} ${operator} ${text(node.right)})`);
  return replacing(node, texts);
}

function changeConstant(node) {
  if (node.kind === 'bool') return replacing(node, [String(!node.value)]);
  if (node.kind === 'int') return replacing(node, [String(node.value + 1n), `(${node.value - 1n})`]);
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
  if (!isCall(node.call, 'FAA')) return [];
  const [place, amount] = node.call.args.map(text);
  return replacing(node, [`${place} = ${place} + (${amount});`]);
}

/** Removes a lock with its unlocks, in one function or in all. */
function removeLock(node, { text, declaration, tree }) {
  if (node.kind !== 'lock') return [];
  return [nodesIn(declaration), nodesIn(...tree.declarations)].map((nodes) =>
    nodes.filter((other) => isLocking(other) && text(other.place) === text(node.place)).map((each) => [each, 'skip;']),
  );
}

export const OPERATORS = {
  'drop statement': dropStatement,
  'swap statements': swapStatements,
  'negate condition': negateCondition,
  'drop condition': dropCondition,
  'change operator': changeOperator,
  'change constant': changeConstant,
  'change variable': changeVariable,
  'weaken CAS': weakenCas,
  'split step': splitStep,
  'remove lock': removeLock,
};
