// Ghost fields and ghost code that are declared at the top level, apart from the struct or the write that they join.
import type * as tree from '../../syntax/tree.js';
import type { TreeNode } from '../../syntax/walk.js';
import { writesLike } from '../../syntax/writes.js';
import { count, ProgramProblem, type Report } from '../problem.js';
import { unknownName } from './suggest.js';
import { declarationsOf } from './symbols.js';

/** Moves each `ghost T Struct::name;` into its struct. */
export function withGhostFields({ declarations }: tree.Tree, report: Report): tree.Tree {
  const fields = declarationsOf(declarations, 'ghost-field');
  const structs = declarationsOf(declarations, 'struct').map(({ name }) => name.text);
  for (const { struct } of fields)
    report.attempt(() => {
      if (!structs.includes(struct.text)) throw unknownName('struct', struct, structs);
    });
  const extended = (struct: tree.StructDeclaration): tree.StructDeclaration => {
    const added = fields.filter((field) => field.struct.text === struct.name.text).map(({ member }) => member);
    return { ...struct, members: [...struct.members, ...added] };
  };
  return { declarations: declarations.map((item) => (item.kind === 'struct' ? extended(item) : item)) };
}

function targetOf(attachment: tree.Attachment, functions: readonly tree.FunctionDeclaration[]): TreeNode {
  const { write, ordinal, within } = attachment;
  const declaration = functions.find(({ name }) => name.text === within.text);
  if (!declaration)
    throw unknownName(
      'function',
      within,
      functions.map(({ name }) => name.text),
    );
  const alike = writesLike(write, declaration);
  const notes = alike.map(({ span }, index) => ({ span, message: `is [${index + 1}]` }));
  if (!ordinal && alike.length > 1) {
    const message = `\`${within.text}\` has ${alike.length} such writes; choose one, as in \`after (...)[1]\``;
    throw new ProgramProblem('misplaced', message, write.span, notes);
  }
  const target = alike[ordinal ? Number(ordinal.value) - 1 : 0];
  if (target) return target;
  const found = alike.length > 0 ? `only ${count(alike.length, 'such write')}` : 'no such write in its own text';
  throw new ProgramProblem(
    'misplaced',
    `\`${within.text}\` has ${found}`,
    (alike[0] && ordinal ? ordinal : write).span,
  );
}

/** The ghost code that follows each write. Each goes just after it, as inferred code does, so the last runs first. */
export function collectAttachments({ declarations }: tree.Tree, report: Report): Map<TreeNode, tree.Block[]> {
  const functions = declarationsOf(declarations, 'function');
  const attached = new Map<TreeNode, tree.Block[]>();
  for (const attachment of declarationsOf(declarations, 'attachment')) {
    const target = report.attempt(() => targetOf(attachment, functions));
    if (target) attached.set(target, [attachment.code, ...(attached.get(target) ?? [])]);
  }
  return attached;
}
