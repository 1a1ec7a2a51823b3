import { formulaCompiler } from '#built/explore/interpreter/formula.js';
import { printExpression } from '#built/program/print.js';
import { someSubexpression } from '#built/program/traversal.js';

const INTEGERS = [-1, 0, 1, 2, 3];

/** Every way to give the subjects published nodes of their structs, or small integers. */
function assignments(subjects, snapshot) {
  const valuesOf = ({ type }) =>
    type.kind === 'int'
      ? INTEGERS
      : snapshot.nodes.flatMap((node, pointer) =>
          node?.published && !node.freed && node.struct === type.struct ? [pointer] : [],
        );
  return subjects.reduce(
    (all, subject) => all.flatMap((values) => valuesOf(subject).map((value) => [...values, value])),
    [[]],
  );
}

/** The explorer runs the program as written, with no inferred ghost and no abstract state. */
function isConcrete(fact, { globals, structs }) {
  const fields = structs.flatMap((struct) => struct.fields);
  return !someSubexpression(
    fact,
    (part) =>
      part.kind === 'state' ||
      (part.kind === 'global' && !globals.includes(part.global)) ||
      (part.kind === 'field' && !fields.includes(part.field)),
  );
}

/** Evaluates a proved invariant on concrete states. A fact about a value that nothing has read yet is passed over. */
export class InvariantMonitor {
  /** How many distinct states it has seen. */
  states = 0;
  /** The first fact that was false. */
  broken;
  #seen = new Set();
  #invariants;

  constructor(program, { findings, flowModel }) {
    const compile = formulaCompiler(program, flowModel);
    this.#invariants = findings
      .filter(({ role }) => role.kind === 'invariant')
      .map(({ subjects, facts }) => ({
        subjects,
        facts: facts
          .filter((fact) => isConcrete(fact, program))
          .map((fact) => ({ fact, value: compile(fact, (variable) => subjects.indexOf(variable)) })),
      }));
  }

  observe = (snapshot) => {
    const key = [snapshot.globals, ...snapshot.nodes.map((node) => (node?.published ? node.fields : ''))].join(';');
    if (this.broken || this.#seen.has(key)) return;
    this.#seen.add(key);
    this.states++;
    for (const { subjects, facts } of this.#invariants) {
      for (const values of assignments(subjects, snapshot)) {
        const moment = { snapshots: [snapshot], since: 0, time: 0, self: NaN, values };
        const failed = facts.find(({ value }) => value(moment) === 0);
        if (failed) this.broken ??= printExpression(failed.fact);
      }
    }
  };
}
