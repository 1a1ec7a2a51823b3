import { formulaCompiler } from '../../dist/explore/interpreter/formula.js';
import { printExpression } from '../../dist/program/print.js';

/** Every way to give the subjects published nodes of their structs. */
function assignments([subject, ...others], snapshot) {
  if (!subject) return [[]];
  const rest = assignments(others, snapshot);
  return snapshot.nodes.flatMap((node, pointer) =>
    node?.published && node.struct === subject.type.struct ? rest.map((values) => [pointer, ...values]) : [],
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
        facts: facts.map((fact) => ({ fact, value: compile(fact, (variable) => subjects.indexOf(variable)) })),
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
