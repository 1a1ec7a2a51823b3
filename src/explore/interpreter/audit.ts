import type { Variable } from '../../program/declarations.js';
import type { Expression } from '../../program/expression.js';
import { variablesOf } from '../../program/traversal.js';
import { printExpression } from '../../program/print.js';
import type { Hypothesis } from '../../program/program.js';
import type { Span } from '../../syntax/span.js';
import type { Executable } from './executable.js';
import { Fault } from './fault.js';
import { sharedDigest } from './digest.js';
import type { Formula } from './formula.js';
import { type Auditor, type Machine, OUTSIDER } from './machine.js';
import type { Slot } from './heap.js';
import type { Moment, Slots, Value } from './run.js';

interface Check {
  readonly kind: 'invariant' | 'hypothesis';
  readonly variables: readonly Variable[];
  readonly holds: Formula;
  readonly span: Span;
  readonly message: string;
}

const MOST_INSTANCES = 600;
const MOST_REMEMBERED = 200_000;

/** Checks the written invariants and hypotheses. A claim with no value, as over an unread field, passes. */
export class ClaimAuditor implements Auditor {
  private readonly shared: Check[] = [];
  private readonly local: Check[] = [];
  private readonly hypotheses: Check[];
  private readonly overIntegers: boolean;
  private readonly soundMemories = new Set<number>();

  constructor({ program, formula }: Executable) {
    const check = (
      kind: Check['kind'],
      claim: Expression,
      bound: readonly Variable[],
      span: Span,
      name: string,
    ): Check => {
      const mentioned = variablesOf(claim);
      const variables = bound.filter((variable) => mentioned.has(variable));
      const holds = formula(claim, (variable) => variables.indexOf(variable));
      return { kind, variables, holds, span, message: `the ${kind} ${name} is broken` };
    };
    for (const { scope, nodes, integers = [], claims } of program.invariants) {
      for (const { formula: claim, span } of claims) {
        this[scope].push(check('invariant', claim, [...nodes, ...integers], span, printExpression(claim)));
      }
    }
    this.overIntegers = program.invariants.some(({ integers }) => integers?.length);
    this.hypotheses = program.hypotheses.map((hypothesis) =>
      check('hypothesis', implication(hypothesis), hypothesis.parameters, hypothesis.span, hypothesis.name),
    );
  }

  afterStep(machine: Machine): void {
    if (machine.wroteShared && this.shared.length > 0) this.checkShared(machine);
    if (machine.self === OUTSIDER) return;
    if (machine.wrotePrivate.length > 0 && this.local.length > 0) this.checkLocal(machine);
    if (this.hypotheses.length > 0) this.checkHypotheses(machine);
  }

  private checkShared(machine: Machine): void {
    const digest = sharedDigest(machine.heap);
    if (this.soundMemories.has(digest)) return;
    const moment = present(machine);
    const ints = this.overIntegers ? integersIn(moment, machine) : [];
    for (const check of this.shared) {
      const domains = check.variables.map((variable) => domainOf(variable, machine, ints));
      checkAll(check, domains, moment, machine);
    }
    if (this.soundMemories.size >= MOST_REMEMBERED) this.soundMemories.clear();
    this.soundMemories.add(digest);
  }

  private checkLocal(machine: Machine): void {
    const moment = present(machine);
    for (const pointer of machine.wrotePrivate) {
      const node = machine.heap.nodes[pointer]!;
      if (node.published) continue;
      for (const check of this.local) {
        const domains = check.variables.map(({ type }) =>
          type.kind === 'pointer' && type.struct === node.struct ? [pointer] : [],
        );
        checkAll(check, domains, moment, machine);
      }
    }
  }

  private checkHypotheses(machine: Machine): void {
    const moment = machine.moment();
    const ints = integersIn(moment, machine);
    for (const check of this.hypotheses) {
      const domains = check.variables.map((variable) => domainOf(variable, machine, ints));
      checkAll(check, domains, moment, machine);
    }
  }
}

function implication({ premises, conclusion }: Hypothesis): Expression {
  return premises.reduceRight((right, left) => ({ kind: 'binary', operator: '==>', left, right }), conclusion);
}

function present(machine: Machine): Moment {
  return { snapshots: [machine.heap.save()], since: 0, time: 0, self: machine.self, values: [] };
}

function domainOf({ type }: Variable, machine: Machine, ints: readonly Value[]): readonly Value[] {
  if (type.kind === 'pointer') return machine.heap.publishedNodes(type.struct);
  if (type.kind === 'int') return ints;
  return type.kind === 'bool' ? [0, 1] : [0, machine.self];
}

/** The integers and the written indices in memory during the running operation, then those that an arbitrary one may be. */
function integersIn({ snapshots }: Moment, machine: Machine): Value[] {
  const found = new Set<Value>();
  const collect = (slots: readonly Slot[], { fields, arrays }: Slots): void => {
    for (const { type, index } of slots) {
      if (type.kind === 'int') found.add(fields[index]!);
      arrays?.[index]?.forEach((_, element) => found.add(element));
    }
  };
  for (const { globals, arrays, nodes } of snapshots) {
    collect(machine.program.globals, { fields: globals, arrays });
    for (const node of nodes) if (node) collect(node.struct.fields, node);
  }
  found.delete(NaN);
  return [...new Set([...found, ...machine.ints])];
}

function checkAll(check: Check, domains: readonly (readonly Value[])[], at: Moment, machine: Machine): void {
  const values = domains.map(() => 0);
  const moment = { snapshots: at.snapshots, since: at.since, time: at.time, self: at.self, values };
  const count = domains.reduce((product, domain) => product * domain.length, 1);
  const instances = Math.min(count, MOST_INSTANCES);
  machine.work += 4 * (1 + instances);
  for (let instance = 0; instance < instances; instance++) {
    let digits = instance;
    for (let slot = 0; slot < domains.length; slot++) {
      const domain = domains[slot]!;
      values[slot] = domain[digits % domain.length]!;
      digits = Math.floor(digits / domain.length);
    }
    if (check.holds(moment) !== 0) continue;
    const witnesses = check.variables.map((variable, slot) => ({ variable, value: values[slot]! }));
    throw new Fault(check.kind, check.span, check.message, { witnesses });
  }
}
