// Reads the encoder's terms in concrete heaps, with no solver. docs/lemmas.md defines what is computed here.
import { analyse } from '../../src/encode/analysis.js';
import { Clauses } from '../../src/encode/horn/clauses.js';
import { Relations, schemasOf } from '../../src/encode/horn/relations.js';
import { openScope } from '../../src/encode/scope.js';
import { nodeSort, Signature } from '../../src/encode/horn/signature.js';

export const range = (from, to) => Array.from({ length: to - from + 1 }, (_, index) => from + index);

export function scopeOf(program, choices = {}) {
  const relations = { invariants: [], relies: [], nodeHypotheses: [], hypotheses: [], outlines: [] };
  const tuning = { detour: 2, extremeKeys: [], anchors: [], lookahead: [], retained: 0, thorough: false };
  const plan = { ...relations, ...tuning, ...choices };
  const signature = new Signature(program);
  const context = { plan, signature, relations: new Relations(schemasOf(plan)), clauses: new Clauses(signature) };
  return openScope({ ...analyse(program, undefined, new Set()), ...context }, 'test');
}

const OPERATORS = {
  not: (a) => (at) => 1 - a(at),
  and:
    (...args) =>
    (at) =>
      +args.every((arg) => arg(at)),
  or:
    (...args) =>
    (at) =>
      +args.some((arg) => arg(at)),
  '=>': (a, b) => (at) => (a(at) ? b(at) : 1),
  ite: (a, b, c) => (at) => (a(at) ? b(at) : c(at)),
  '=': (a, b) => (at) => +(a(at) === b(at)),
  '<': (a, b) => (at) => +(a(at) < b(at)),
  '<=': (a, b) => (at) => +(a(at) <= b(at)),
  '+': (a, b) => (at) => a(at) + b(at),
  '-': (a, b) => (at) => a(at) - b(at),
  '*': (a, b) => (at) => a(at) * b(at),
};

/**
 * Evaluates terms to numbers: bools are 0 and 1, and NULL is 0. A declared `name@n` takes its meaning from
 * `heaps[n][name]`, and a constant `name.n` its value from `values[name]`.
 */
export class Model {
  heaps = {};
  values = {};
  private compiled = new Map();
  private memo = new Map();

  /** `operatorIn` may swap an operator inside the definition of a symbol, to plant a bug. */
  constructor(private operatorIn = (_name, operator) => operator) {}

  load(heaps, values = {}) {
    this.heaps = heaps;
    this.values = values;
    this.memo.clear();
  }

  /** A function of the values of `variables`. */
  compile(term, variables = []) {
    const closure = this.closure(term, variables, '');
    return (...args) => closure(args);
  }

  private closure(term, variables, owner) {
    const position = variables.indexOf(term);
    if (position >= 0) return (at) => at[position];
    if (term.kind === 'literal') return () => Number(term.value);
    const args = term.args.map((arg) => this.closure(arg, variables, owner));
    if (term.kind === 'operator') return OPERATORS[this.operatorIn(owner, term.operator)](...args);
    // An abbreviation may mention the variables.
    if (term.symbol.definition && args.length === 0 && variables.some(({ kind }) => kind !== 'bound'))
      return this.closure(term.symbol.definition.body, variables, owner);
    if (!this.compiled.has(term.symbol)) this.compiled.set(term.symbol, this.meaning(term.symbol));
    const meaning = this.compiled.get(term.symbol);
    return (at) => meaning(args.map((arg) => arg(at)));
  }

  private meaning(symbol) {
    const [, name, version] = /^([^@.]+)(?:@(\d+))?/.exec(symbol.name);
    if (symbol.definition) {
      const body = this.closure(symbol.definition.body, symbol.definition.parameters, name);
      return (args) => {
        const key = `${symbol.id} ${args}`;
        if (!this.memo.has(key)) this.memo.set(key, body(args));
        return this.memo.get(key);
      };
    }
    return (args) => {
      const value = version ? this.heaps[version]?.[name]?.(...args) : this.values[name];
      if (value === undefined) throw new Error(`${symbol.name} has no meaning at (${args})`);
      return Number(value);
    };
  }
}

export const CONSTANTS = { NULL: 0, UNLOCKED: 0 };

/** The fields, globals and publication of a snapshot. Each field of NULL reads as 0. */
export function memoryMeanings(program, { globals, nodes }) {
  const published = (x) => nodes[x]?.published ?? false;
  const read = (name) => (x) => nodes[x]?.fields[nodes[x].struct.fields.findIndex((f) => f.name === name)] ?? 0;
  return {
    ...Object.fromEntries(program.structs.flatMap(({ fields }) => fields.map(({ name }) => [name, read(name)]))),
    ...Object.fromEntries(program.globals.map(({ name, index }) => [name, () => globals[index]])),
    _published: published,
    _newlyPublished: published,
  };
}

export const globalValues = (program, { globals }) =>
  Object.fromEntries(program.globals.map(({ name, index }) => [name, globals[index]]));

export const someNode = (scope, struct, name = 'x') => scope.names.fresh(name, nodeSort(struct));
