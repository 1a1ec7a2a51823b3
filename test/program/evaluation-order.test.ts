// Random programs, each paired with a direct reading of the language's rules. Its graph must take the same steps.
import fc from 'fast-check';
import { breaches } from './contract.js';
import { compiled } from './listing.js';

const HELPERS = `
  inline int bump(int v) { v = v + 1; A = v; return B; }
  inline int minus(int v, int w) { return v - w; }
  inline bool positive(int v) { atomic { if (A > v) return true; return B > 0 || v > 0; } }
  inline <int, int> pair(int v, int w) { return <w + A, v>; }`;

class Machine {
  steps = [];
  open;

  constructor(values) {
    this.values = { ...values };
  }

  step(action) {
    if (this.open) return action();
    this.open = [];
    const result = action();
    if (this.open.length > 0) this.steps.push(this.open);
    this.open = undefined;
    return result;
  }

  get(name) {
    if (isGlobal(name)) this.step(() => this.open.push(`read ${name}`));
    return this.values[name];
  }

  set(name, value) {
    if (isGlobal(name)) this.step(() => this.open.push(`write ${name} ${value}`));
    this.values[name] = value;
  }

  exchange(name, expected, desired) {
    return this.step(() => {
      const old = this.get(name);
      if (old === expected) this.set(name, desired);
      return old;
    });
  }
}

const isGlobal = (name) => name === 'A' || name === 'B';
const named = (...names) => fc.constantFrom(...names).map((text) => ({ text, run: (m) => m.get(text) }));

const { statement } = fc.letrec((tie) => {
  const parts = { global: named('A', 'B'), variable: named('A', 'B', 'x', 'y') };
  const form = (template, kinds, run) =>
    fc.tuple(...kinds.split(' ').map((kind) => parts[kind] ?? tie(kind))).map((operands) => ({
      text: template.replace(/\$(\d)/g, (_, index) => operands[index].text),
      run: (m) => run(m, ...operands),
    }));
  const oneOf = (...forms) => fc.oneof({ maxDepth: 4, depthIdentifier: 'program' }, ...forms);
  return {
    int: oneOf(
      fc.oneof(parts.variable, fc.constant({ text: '1', run: () => 1n })),
      parts.variable,
      form('($0 - $1)', 'int int', (m, a, b) => a.run(m) - b.run(m)),
      form('minus($0, $1)', 'int int', (m, a, b) => a.run(m) - b.run(m)),
      form('($0 ? $1 : $2)', 'bool int int', (m, c, a, b) => (c.run(m) ? a.run(m) : b.run(m))),
      form('bump($0)', 'int', (m, a) => (m.set('A', a.run(m) + 1n), m.get('B'))),
      form('CMPXCHG($0, $1, $2)', 'global int int', (m, g, a, b) => m.exchange(g.text, a.run(m), b.run(m))),
      form('FAA($0, $1)', 'global int', (m, g, a) => {
        const amount = a.run(m);
        return m.step(() => {
          const old = g.run(m);
          m.set(g.text, old + amount);
          return old;
        });
      }),
    ),
    bool: oneOf(
      form('($0 < $1)', 'variable variable', (m, a, b) => a.run(m) < b.run(m)),
      form('($0 == $1)', 'int int', (m, a, b) => a.run(m) === b.run(m)),
      form('($0 == $1)', 'bool bool', (m, a, b) => a.run(m) === b.run(m)),
      form('!$0', 'bool', (m, a) => !a.run(m)),
      form('($0 && $1)', 'bool bool', (m, a, b) => a.run(m) && b.run(m)),
      form('($0 || $1)', 'bool bool', (m, a, b) => a.run(m) || b.run(m)),
      form('($0 ==> $1)', 'bool bool', (m, a, b) => !a.run(m) || b.run(m)),
      form('($0 ? $1 : $2)', 'bool bool bool', (m, c, a, b) => (c.run(m) ? a.run(m) : b.run(m))),
      form('CAS($0, $1, $2)', 'global int int', (m, g, a, b) => {
        const expected = a.run(m);
        return m.exchange(g.text, expected, b.run(m)) === expected;
      }),
      form('positive($0)', 'int', (m, a) => {
        const v = a.run(m);
        return m.step(() => m.get('A') > v || m.get('B') > 0n || v > 0n);
      }),
    ),
    statement: oneOf(
      form('$0 = $1;', 'variable int', (m, v, a) => m.set(v.text, a.run(m))),
      form('{ bool b = $0; x = b ? x : y; }', 'bool', (m, c) => c.run(m) || m.set('x', m.get('y'))),
      form('{ $0 $1 }', 'statement statement', (m, s, t) => (s.run(m), t.run(m))),
      form('if ($0) $1 else $2', 'bool statement statement', (m, c, s, t) => (c.run(m) ? s : t).run(m)),
      form('atomic $0', 'statement', (m, s) => m.step(() => s.run(m))),
      form('do { atomic { if ($0) break; $1 continue; } } while (false);', 'bool statement', (m, c, s) =>
        m.step(() => c.run(m) || s.run(m)),
      ),
      form('<x, y> = pair($0, $1);', 'int int', (m, a, b) => {
        const [v, w] = [a.run(m), b.run(m)];
        m.set('x', w + m.get('A'));
        m.set('y', v);
      }),
      form('<x, $0, y> = <$1, $2, $3>;', 'global int int int', (m, g, ...elements) => {
        const early = elements.map((element) => (isGlobal(element.text) ? undefined : element.run(m)));
        const values = m.step(() => elements.map((element, index) => early[index] ?? element.run(m)));
        ['x', g.text, 'y'].forEach((name, index) => m.set(name, values[index]));
      }),
    ),
  };
});

const OPERATORS = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '<': (a, b) => a < b,
  '>': (a, b) => a > b,
  '==': (a, b) => a === b,
  '&&': (a, b) => a && b,
  '||': (a, b) => a || b,
  '==>': (a, b) => !a || b,
};

function runGraph({ points, parameters }, start) {
  const globals = { ...start };
  const locals = new Map(parameters.map((parameter) => [parameter, start[parameter.name]]));
  const value = (e) => {
    if (e.kind === 'variable') return locals.get(e.variable);
    if (e.kind === 'unary') return !value(e.operand);
    if (e.kind === 'binary') return OPERATORS[e.operator](value(e.left), value(e.right));
    return e.kind === 'conditional' ? value(value(e.condition) ? e.whenTrue : e.whenFalse) : e.value;
  };
  const steps = [];
  for (let point = points[0]; ;) {
    const { kind, place, target, targets, values, condition } = point.instruction;
    const name = place?.global.name;
    if (kind === 'return') return { steps: steps.filter((step) => step.length > 0), results: values.map(value) };
    if (kind === 'begin') steps.push([]);
    if (kind === 'assign') values.map(value).forEach((result, index) => locals.set(targets[index], result));
    if (kind === 'read') {
      locals.set(target, globals[name]);
      steps.at(-1).push(`read ${name}`);
    }
    if (kind === 'write') {
      globals[name] = value(point.instruction.value);
      steps.at(-1).push(`write ${name} ${globals[name]}`);
    }
    point = point.successors[kind === 'branch' && !value(condition) ? 1 : 0];
  }
}

test('a graph takes the steps that the source prescribes', () => {
  const small = fc.bigInt({ min: -1n, max: 2n });
  const starts = fc.array(fc.record({ A: small, B: small, x: small, y: small }), { minLength: 5, maxLength: 5 });
  const agrees = ({ text, run }, states) => {
    const [procedure] = compiled(`
      int A, B;
      spec { <int, int> f(int x, int y) { return <x, y>; } }
      <int, int> f(int x, int y) { ${text} return <x, y>; }
      void maintenance() { <A, B> = <0, 0>; }
      ${HELPERS}`).operations;
    expect(breaches(procedure)).toEqual([]);
    for (const start of states) {
      const machine = new Machine(start);
      run(machine);
      const expected = { steps: machine.steps, results: [machine.values.x, machine.values.y].map(String) };
      const { steps, results } = runGraph(procedure, start);
      expect({ steps, results: results.map(String) }).toEqual(expected);
    }
  };
  fc.assert(fc.property(statement, starts, agrees), { seed: 1, numRuns: 300 });
});
