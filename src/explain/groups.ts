// The facts that belong to no line: the abstraction, the invariants, Rely and the lemmas.
import { partsOf } from '../program/builders.js';
import { printExpression, printType } from '../program/print.js';
import type { FlowModel, Invariant, KeyPredicate, Program } from '../program/program.js';
import type { Finding } from '../prove/attempt.js';
import type { FactGroup } from './explanation.js';
import { Phrasing } from '../prove/wording/phrasing.js';
import { quantified } from '../prove/wording/statements.js';

export function writtenGroup(program: Program, { scope, nodes, integers = [], claims }: Invariant): FactGroup {
  const phrasing = new Phrasing(program, [...nodes, ...integers]);
  return {
    about: quantified([...nodes, ...integers], phrasing, scope === 'local' ? 'unpublished' : 'published'),
    facts: claims.map(({ formula }) => phrasing.print(formula)),
    line: claims[0]?.span.start.line,
  };
}

function flowGroups(
  program: Program,
  { root, outflow, contains, value }: FlowModel,
  written: Partial<FlowModel>,
): FactGroup[] {
  const group = (about: string, name: string, { node, key, formula, span }: KeyPredicate, isWritten: boolean) => {
    const phrasing = new Phrasing(program, [node, key]);
    const parameters = [node, key].map((variable) => `${printType(variable.type)} ${phrasing.name(variable)}`);
    const facts = [`def @${name}(${parameters.join(', ')}) { ${phrasing.print(formula)} }`];
    return { about, facts, line: isWritten ? span.start.line : undefined };
  };
  return [
    { about: 'where the path of every key starts', facts: [`[MIN, MAX] in ${printExpression(root)}->_flow`] },
    ...outflow.map(({ field, holds }) =>
      group(`when a path goes on along ${field.name}`, `outflow[${field.name}]`, holds, !!written.outflow),
    ),
    group('when the last node of its path puts a key in the set', 'contains', contains, !!written.contains),
    ...(value ? [{ about: 'the value that it then gives the key', facts: [printExpression(value.formula)] }] : []),
  ];
}

export function abstractionOf(program: Program, flowModel?: FlowModel): FactGroup[] {
  const { specification } = program;
  if (flowModel) return flowGroups(program, flowModel, specification.kind === 'set' ? specification.written : {});
  if (specification.kind === 'set') return [];
  const { abstraction, helping } = specification;
  const groups: FactGroup[] = [];
  if (abstraction) {
    const facts = [...abstraction.values].map(([{ name }, value]) => `${name} == ${printExpression(value)}`);
    groups.push({ about: 'the state of the specification', facts, line: abstraction.span.start.line });
  }
  if (helping) {
    const { pending, slot, record, operation, args, results, span } = helping;
    const list = (parts: typeof args): string => parts.map((part) => printExpression(part)).join(', ');
    const call = `${operation.name}(${list(args)})${results.length > 0 ? ` == ${list(results)}` : ''}`;
    const names = pending.map(({ name }) => name).join(', ');
    const about = `the call that keeps ${names} pending while ${printExpression(slot)} is a record ${record.name}`;
    groups.push({ about, facts: [call], line: span.start.line });
  }
  return groups;
}

/** What `chain` means, if the outline has it. */
export function chainGroups(program: Program, findings: readonly Finding[]): FactGroup[] {
  const chain = findings.flatMap(({ facts }) => facts.flatMap(partsOf)).find((part) => part.kind === 'chain');
  if (!chain) return [];
  const { field, node, frozen } = chain.rule;
  const phrasing = new Phrasing(program, [node]);
  const [last, next] = [phrasing.name(node), `${phrasing.name(node)}->${field.name}`];
  const step = `(chain(first, ${last}) && ${phrasing.print(frozen)} && ${next} != NULL) ==> chain(first, ${next})`;
  return [{ about: 'the least relation chain with', facts: ['chain(first, first)', step] }];
}
