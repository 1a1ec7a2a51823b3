// Runs a checked program on one thread, with exact integers, which the search does not have.

export class Stopped extends Error {}

const OPERATORS = {
  '==': (a, b) => a === b,
  '!=': (a, b) => a !== b,
  '<': (a, b) => a < b,
  '<=': (a, b) => a <= b,
  '>': (a, b) => a > b,
  '>=': (a, b) => a >= b,
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '%': (a, b) => a % b,
  '&&': (a, b) => a && b,
  '||': (a, b) => a || b,
  '==>': (a, b) => !a || b,
};
const GARBAGE = { int: 777n, bool: true, pointer: null, thread: 'UNLOCKED' };
const MOST_STEPS = 100_000;

/** Gives a function that runs a call. `choose` picks among so many successors. */
export function start(program, { MIN = -(2n ** 31n), MAX = 2n ** 31n - 1n, choose = (_count) => 0 } = {}) {
  const globals = new Map();

  function call({ parameters, points }, args) {
    const variables = new Map(parameters.map((parameter, at) => [parameter, args[at]]));
    const locate = (place) => {
      const { array = place, index } = place;
      const home = array.global ?? array.field;
      const memory = array.global ? globals : value(array.node);
      if (!memory || memory.has('freed')) throw new Stopped('bad pointer');
      if (!index) return [memory, home, home.type];
      if (value(index) < 0n || value(index) >= home.type.length) throw new Stopped('out of bounds');
      if (!memory.has(home)) memory.set(home, new Map());
      return [memory.get(home), value(index), home.type.element];
    };
    const write = (place, stored) => locate(place)[0].set(locate(place)[1], stored);
    function value(expression) {
      switch (expression.kind) {
        case 'null':
          return null;
        case 'bool':
        case 'int':
          return expression.value;
        case 'constant':
          return { MIN, MAX }[expression.name] ?? expression.name;
        case 'variable':
          if (!variables.has(expression.variable))
            throw new Error(`${expression.variable.name} is read before it is assigned`);
          return variables.get(expression.variable);
        case 'unary':
          return expression.operator === '!' ? !value(expression.operand) : -value(expression.operand);
        case 'binary': {
          const [left, right] = [value(expression.left), value(expression.right)];
          if (typeof left !== typeof right) throw new Error(`\`${expression.operator}\` has operands of two types`);
          return OPERATORS[expression.operator](left, right);
        }
        case 'conditional':
          return value(value(expression.condition) ? expression.whenTrue : expression.whenFalse);
      }
      const [memory, key, type] = locate(expression);
      return memory.has(key) ? memory.get(key) : GARBAGE[type.kind];
    }

    for (let point = points[0], steps = 0; steps < MOST_STEPS; steps++) {
      const { instruction: step, successors } = point;
      const { kind, target, place } = step;
      if (kind === 'return') return step.values.map(value);
      if (kind === 'assign') step.values.map(value).forEach((one, at) => variables.set(step.targets[at], one));
      if (kind === 'havoc') variables.set(target, GARBAGE[target.type.kind]);
      if (kind === 'allocate') variables.set(target, new Map());
      if (kind === 'read') variables.set(target, value(place));
      if (kind === 'write') write(place, value(step.value));
      if (kind === 'free') value(step.node)?.set('freed', true);
      if ((kind === 'lock' || kind === 'unlock') && (value(place) === 'SELF') === (kind === 'lock'))
        throw new Stopped(kind);
      if (kind === 'lock' || kind === 'unlock') write(place, kind === 'lock' ? 'SELF' : 'UNLOCKED');
      if (step.action === 'wake') throw new Stopped('waits');
      if (step.formula && !value(step.formula)) throw new Stopped(step.purpose?.description ?? kind);
      const way =
        kind === 'branch'
          ? Number(!value(step.condition))
          : kind === 'choose' && !step.spurious
            ? choose(successors.length)
            : 0;
      point = successors[way];
    }
    throw new Stopped('spins');
  }
  call(program.initializer, []);
  return (procedure, args) => call(procedure, args).map(BigInt);
}
