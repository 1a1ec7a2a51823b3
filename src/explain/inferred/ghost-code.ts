// The ghosts and effects that inference chose, as top-level declarations of the input language.
import { copyOf, declareField, declareGlobal, rewriting } from '../../encode/ghosts/editor.js';
import type { GhostCode } from '../../encode/ghosts/code.js';
import type { Ghosted } from '../../infer/ghosts/choice.js';
import { ghost, use } from '../../program/builders.js';
import type { Field, Global } from '../../program/declarations.js';
import type { Expression } from '../../program/expression.js';
import type { GhostTarget, Point, Procedure } from '../../program/graph.js';
import { nodeOf } from '../../program/instructions.js';
import { printExpression, printGhostDeclaration, printInstruction } from '../../program/print.js';
import { typeOf } from '../../program/traversal.js';
import { groupBy } from '../../prove/wording/resting-places.js';
import { parse } from '../../syntax/parse.js';
import { isC } from '../../syntax/source.js';
import type { Source, Span } from '../../syntax/span.js';
import type * as tree from '../../syntax/tree.js';
import { ungrouped } from '../../syntax/tree.js';
import type { TreeNode } from '../../syntax/walk.js';
import { writesIn, writesLike } from '../../syntax/writes.js';
import { textOf } from '../places.js';

export interface InferredGhosts {
  /** Each is one declaration. */
  readonly blocks: readonly string[];
  /** Appended to the program, they say just what was inferred. Otherwise they are only for reading. */
  readonly areExact: boolean;
}

/** One copy of a write, with what follows it. */
interface Copy {
  readonly procedure: Procedure;
  readonly point: Point;
  readonly code: readonly GhostCode[];
}

const placeKey = ({ start, end, source }: Span): string =>
  `${source?.file} ${start.line}:${start.column} ${end.line}:${end.column}`;

const listed = (operands?: tree.Operands): readonly tree.Expression[] =>
  operands?.kind === 'tuple' ? operands.elements : operands ? [operands] : [];

/** The places that a write names, in the order in which it writes them. */
function targetsOf(write: TreeNode): readonly tree.Expression[] {
  if (write.kind === 'call') return listed(write.args[0]);
  if (write.kind === 'assign') return write.targets;
  return write.kind === 'update' ? [write.target] : 'place' in write ? [write.place] : [];
}

const writtenPlace = ({ instruction: step }: Point) =>
  step.kind === 'write' || step.kind === 'lock' || step.kind === 'unlock' ? step.place : undefined;

/**
 * Inlining has put the caller's variables and temporaries into the write. The text of the helper can name them all the
 * same: as the node or index that it writes to, as what the place now holds, and as `@old`.
 */
function namesAt({ procedure, point }: Copy, write: TreeNode | undefined, source: Source) {
  const names = new Map<string, Expression>();
  const keyOf = (part: Expression): string => printExpression(part, (one) => `$${procedure.variables.indexOf(one)}`);
  const call = (part: Expression | undefined, text: string): void => {
    if (part?.kind === 'variable' || (part && point.calls.length > 0 && part.kind === 'global'))
      names.set(keyOf(part), names.get(keyOf(part)) ?? use(ghost(text, typeOf(part))));
  };
  const siblings = procedure.points.filter(({ span, calls }) => span === point.span && calls === point.calls);
  const reads = siblings.flatMap(({ instruction: step }) => (step.kind === 'read' ? [step.target] : []));
  if (reads.length === 1) call(use(reads[0]!), '@old');
  const written = write && targetsOf(write).map(ungrouped);
  const writes = siblings.filter(writtenPlace);
  // An assignment to a local is no write of the step.
  const places = written?.length === writes.length ? written : written?.filter(({ kind }) => kind !== 'name');
  const target = places?.length === writes.length ? places[writes.indexOf(point)] : undefined;
  const [place, step] = [writtenPlace(point), point.instruction];
  if (target && place) {
    const named = target.kind === 'element' ? ungrouped(target.array) : target;
    if (named.kind === 'field') call(nodeOf(place), textOf(source, named.node.span));
    if (target.kind === 'element' && place.kind === 'element') call(place.index, textOf(source, target.index.span));
    if (
      step.kind === 'write' &&
      step.value.kind === 'variable' &&
      (point.calls.length > 0 || step.value.variable.temporary)
    ) {
      const value = listed(
        write?.kind === 'call' ? write.args.at(-1) : write?.kind === 'assign' ? write.value : undefined,
      )[written!.indexOf(target)];
      call(step.value, textOf(source, (value?.kind === 'name' ? value : target).span));
    }
  }
  return rewriting((part) => names.get(keyOf(part)));
}

function printCode(copy: Copy, write: TreeNode | undefined, source: Source): string[] {
  const renamed = namesAt(copy, write, source);
  return copy.code.map((step) =>
    printInstruction(
      step.kind === 'effect'
        ? { ...step, when: renamed(step.when) }
        : { ...step, when: renamed(step.when), ghost: renamed(step.ghost) as GhostTarget, value: renamed(step.value) },
    ),
  );
}

function printDeclaration(declaration: Field | Global): string {
  const name = 'struct' in declaration ? `${declaration.struct.name}::${declaration.name}` : declaration.name;
  return printGhostDeclaration({ ...declaration, name });
}

export function inferredGhosts(ghosted: Ghosted): InferredGhosts {
  // Declaring them gives each the name that it has in the proof.
  const [program, { declarations, code }] = copyOf([ghosted.written, ghosted.chosen] as const);
  for (const declaration of declarations)
    if ('struct' in declaration) declareField(declaration);
    else declareGlobal(program, declaration);
  const { source, initializer, operations } = program;
  // Nothing can be attached to the code of a C file.
  const functions = (isC(source.file) ? [] : (parse(source).tree?.declarations ?? [])).filter(
    (item) => item.kind === 'function',
  );
  const copies = [initializer, ...operations].flatMap((procedure) =>
    procedure.points.filter(writtenPlace).map((point): Copy => ({ procedure, point, code: code.get(point) ?? [] })),
  );
  let areExact = [...code.keys()].every((point) => writtenPlace(point));

  const inOrder = copies.toSorted((a, b) => a.point.span.start.line - b.point.span.start.line);
  const blocks = groupBy(inOrder, ({ point }) => placeKey(point.span)).flatMap((all) => {
    if (all.every(({ code }) => code.length === 0)) return [];
    const { span, calls } = all[0]!.point;
    const within = functions.find((one) => writesIn(one).some((write) => placeKey(write.span) === placeKey(span)));
    const write = within && writesIn(within).find((other) => placeKey(other.span) === placeKey(span));
    const alike = write ? writesLike(write, within) : [];
    const ordinal = alike.length > 1 ? `[${alike.indexOf(write!) + 1}]` : '';
    const name = within?.name.text ?? calls.at(-1)?.name ?? all[0]!.procedure.name;
    const heading = `ghost after (${textOf(source, span).replace(/;$/, '')})${ordinal} in ${name}`;
    // The writes of one tuple share their span, and so do the copies of a helper.
    const contextOf = ({ procedure, point }: Copy): string =>
      [procedure.name, ...point.calls.map((one) => placeKey(one.span))].join();
    const variants = groupBy(
      all.filter(({ procedure, code }) => procedure !== initializer || code.length > 0),
      contextOf,
    ).map((step) => ({
      operation: step[0]!.procedure.name,
      lines: [...new Set(step.flatMap((copy) => printCode(copy, write, source)))],
    }));
    const distinct = groupBy(variants, ({ lines }) => lines.join('\n'));
    areExact &&= !!write && distinct.length === 1;
    return distinct
      .filter(([variant]) => variant!.lines.length > 0)
      .map((same) => {
        const only =
          distinct.length > 1 ? `, in ${[...new Set(same.map(({ operation }) => operation))].join(', ')}` : '';
        return [
          `${heading} { // line ${span.start.line}${only}`,
          ...same[0]!.lines.map((line) => `  ${line}`),
          '}',
        ].join('\n');
      });
  });
  return { blocks: [...declarations.map(printDeclaration), ...blocks], areExact };
}
