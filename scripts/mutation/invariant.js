import { formulaCompiler } from '#built/explore/interpreter/formula.js';
import { simulator } from '#built/explore/random/simulate.js';
import { printExpression } from '#built/program/print.js';

/** Inference uses small seeds, so these runs are new to it. */
const SEEDS = Array.from({ length: 100 }, (_, index) => 1_000_003 * (index + 1));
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

/** Evaluates a proved invariant on concrete states. A fact about a value that nothing has read yet is passed over. */
export class InvariantMonitor {
  /** How many distinct states it has seen. */
  states = 0;
  /** The first fact that was false. */
  broken;
  #seen = new Set();
  #invariants;
  #program;

  constructor({ program, findings, flowModel }) {
    this.#program = program;
    const compile = formulaCompiler(program, flowModel);
    this.#invariants = findings
      .filter(({ role }) => role.kind === 'invariant')
      .map(({ subjects, facts }) => ({
        subjects,
        facts: facts.map((fact) => ({ fact, value: compile(fact, (variable) => subjects.indexOf(variable)) })),
      }));
  }

  /** The search runs the program as it was written, so only these executions have the ghosts that the prover added. */
  sample() {
    const simulate = simulator(this.#program);
    for (const [index, seed] of SEEDS.entries())
      simulate({ seed, threads: 2 + (index % 3), operations: 12, keys: 3, watch: new Set() }).snapshots.forEach(
        this.#observe,
      );
  }

  #observe = (snapshot) => {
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
