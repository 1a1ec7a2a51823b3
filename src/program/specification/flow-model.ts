import type * as tree from '../../syntax/tree.js';
import { locationsOf } from '../builders.js';
import { checkFormula } from '../check/formulas.js';
import { Namespace } from '../check/namespace.js';
import type { Symbols } from '../check/symbols.js';
import { resolveField } from '../check/types.js';
import { BOOL, type Field, type Struct } from '../declarations.js';
import type { Expression } from '../expression.js';
import { typeOf } from '../traversal.js';
import type { Report } from '../problem.js';
import type { FlowModel, Invariant, KeyPredicate } from '../program.js';
import { badDef, openDef, wrongForm, type Defs } from './defs.js';

const ACYCLICITIES = ['physical', 'effective', 'none'];

/** Call it once the constancy of globals is settled. */
export function checkFlowModel(
  defs: Defs,
  invariants: readonly Invariant[],
  symbols: Symbols,
  report: Report,
): Partial<FlowModel> {
  let nodeStruct: Struct | undefined;
  const checkPredicate = (def: tree.Def): { holds: KeyPredicate; struct: Struct } => {
    const { parameters, context } = openDef(def, symbols, { name: `\`${def.annotation.text}\`` });
    const [node, key] = parameters;
    if (node?.type.kind !== 'pointer' || key?.type.kind !== 'int') throw wrongForm(def);
    nodeStruct ??= node.type.struct;
    if (node.type.struct !== nodeStruct) {
      throw badDef(
        `all nodes of a set are of one struct, and another \`def\` has \`${nodeStruct.name}\``,
        def.annotation.span,
      );
    }
    return { holds: { node, key, formula: checkFormula(def.body, BOOL, context), span: def.span }, struct: nodeStruct };
  };

  const [contains] = defs('@contains').map((def) => report.attempt(() => checkPredicate(def).holds));
  const fields = new Namespace();
  const edges = defs('@outflow').flatMap(
    (def) =>
      report.attempt(() => {
        const { holds, struct } = checkPredicate(def);
        return { field: outflowField(def, struct, fields), holds };
      }) ?? [],
  );
  const outflow = edges
    .filter(({ holds: { formula } }) => formula.kind !== 'bool' || formula.value)
    .sort((a, b) => a.field.index - b.field.index);
  const root = findRoot(invariants, nodeStruct);
  return { ...(root && { root }), ...(edges.length > 0 && { outflow }), ...(contains && { contains }) };
}

export function checkAcyclicity(defs: Defs, report: Report): void {
  for (const { body } of defs('@acyclicity')) {
    report.attempt(() => {
      if (body.kind !== 'name' || !ACYCLICITIES.includes(body.text))
        throw badDef('expected `physical`, `effective` or `none`', body.span);
    });
  }
}

function outflowField(def: tree.Def, struct: Struct, seen: Namespace): Field {
  const [name] = def.tags;
  if (!name) throw wrongForm(def);
  const field = resolveField(struct, name);
  seen.claim(name, `\`@outflow[${name.text}]\``);
  if (field.ghost) throw badDef('flow passes only along real fields, and this is a ghost', name.span);
  if (field.type.kind !== 'pointer' || field.type.struct !== struct) {
    throw badDef(`flow passes only along fields of type \`${struct.name}*\``, name.span);
  }
  return field;
}

/** The `ROOT` of a conjunct `[MIN, MAX] in ROOT->_flow`. A global goes before a field of one. */
function findRoot(invariants: readonly Invariant[], struct: Struct | undefined): Expression | undefined {
  const is = (bound: Expression, name: string): boolean => bound.kind === 'constant' && bound.name === name;
  const roots = invariants
    .flatMap(({ scope, claims }) => (scope === 'shared' ? claims : []))
    .flatMap(({ formula }) =>
      formula.kind === 'flow-range' && is(formula.low, 'MIN') && is(formula.high, 'MAX') ? [formula.node] : [],
    )
    .filter((node) => {
      const type = typeOf(node);
      if ([...locationsOf([node])].some(({ ghost }) => ghost)) return false;
      return !struct || (type.kind === 'pointer' && type.struct === struct);
    });
  return (
    roots.find((root) => root.kind === 'global') ??
    roots.find((root) => root.kind === 'field' && root.node.kind === 'global' && root.node.global.constant)
  );
}
