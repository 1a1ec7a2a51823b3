// Warnings about text that is also C, and means something else there.
import type { Span } from '../../syntax/span.js';
import type * as tree from '../../syntax/tree.js';
import { walk, type TreeNode } from '../../syntax/walk.js';
import { locationOf } from '../instructions.js';
import type { Report } from '../problem.js';
import type { Program } from '../program.js';
import { elementType } from '../traversal.js';
import { variablesIn } from './symbols.js';

type Warn = (message: string, span: Span) => void;

const DIRECTIVE = /^#\s*(include|include_next|import|embed|error|pragma|if|elif|define)[\s"']/;
const COMMENT_OR_TEXT = /\/\*[^]*?\*\/|\/\/.*|"(?:\\.|[^"\\\n])*"|'[^'\n]*'/g;

export function warnWhereCDiffers({ declarations }: tree.Tree, program: Program, report: Report): void {
  const warn: Warn = (message, span) => report.warn('unlike-c', message, span);
  const lines = program.source.text.split('\n');
  const textFrom = ({ start }: Span): string => lines[start.line - 1]?.slice(start.column - 1, start.column + 40) ?? '';
  for (const declaration of declarations) {
    walk(declaration, (node) => {
      if (node.kind === 'variables') warnOfDeclarators(node, warn);
      const directive = node.kind === 'option' && DIRECTIVE.exec(textFrom(node.span))?.[1];
      if (directive) {
        const fix = 'delete the line, or give the file a name that ends in `.c` if it is C';
        warn(`\`#${directive}\` is read as an option, which has no effect; ${fix}`, node.span);
      }
      if (node.kind === 'binary' && isDecrementThenMinus(node))
        warn('this `--` is two minus signs, and decrements nothing; write `x--;` as a statement', node.span);
    });
  }
  warnOfContinuedComments(program.source.text, warn);
  warnOfUnsetGlobals(variablesIn(declarations), program, warn);
}

function warnOfDeclarators({ type, declarators }: tree.Variables, warn: Warn): void {
  const first = declarators[0]!.name.span.start;
  const starHugsName = type.span.end.line === first.line && type.span.end.column === first.column;
  declarators.forEach(({ name, starred, initial }, index) => {
    if (starred && !type.pointer)
      warn(`\`${name.text}\` is no pointer, despite its \`*\`: it has the type \`${type.name}\``, name.span);
    if (index > 0 && !starred && type.pointer && starHugsName)
      warn(`unlike in C, \`${name.text}\` is a pointer too; write \`*${name.text}\` to say so`, name.span);
    if (!initial) return;
    walk(initial, (node) => {
      if (node.kind !== 'name' || node.text !== name.text) return;
      warn(`unlike in C, this \`${name.text}\` is not the one being declared; give them different names`, node.span);
    });
  });
}

/** `a-- - b` is read as `a - -(-b)`. */
function isDecrementThenMinus({ operator, right }: tree.Binary): boolean {
  if (operator !== '-' || right.kind !== 'unary' || !right.joined) return false;
  let leftmost: TreeNode = right.operand;
  while (leftmost.kind === 'binary') leftmost = leftmost.left;
  return leftmost.kind === 'unary';
}

function warnOfContinuedComments(text: string, warn: Warn): void {
  for (const { 0: comment, index } of text.matchAll(COMMENT_OR_TEXT)) {
    const end = index + comment.length;
    if (!/^\/\/.*\\$/.test(comment.trimEnd()) || !/^\n[ \t]*(?!\/\/)\S/.test(text.slice(end, end + 200))) continue;
    const before = text.slice(0, end).split('\n');
    const [line, column] = [before.length, before.at(-1)!.trimEnd().length];
    const span = { start: { line, column }, end: { line, column: column + 1 } };
    warn('unlike in C, a backslash does not continue this comment: the next line is code', span);
  }
}

function warnOfUnsetGlobals(groups: readonly tree.Variables[], { globals, initializer }: Program, warn: Warn): void {
  const set = new Set(
    initializer.points.map(({ instruction }) => instruction.kind === 'write' && locationOf(instruction.place)),
  );
  const names = new Map(groups.flatMap(({ declarators }) => declarators.map(({ name }) => [name.text, name])));
  for (const global of globals) {
    const { name, type, ghost, constant } = global;
    // A constant is left open on purpose, and an array of integers is mostly a buffer that is written before it is read.
    if (ghost || constant || set.has(global) || (type.kind !== 'int' && elementType(type).kind !== 'bool')) continue;
    const zero = type.kind === 'int' ? '0' : type.kind === 'bool' ? 'false' : '{ false }';
    const fix =
      type.kind === 'array' ? `write \`= ${zero}\`` : `write \`= ${zero}\`, or \`= nondet()\` if that is meant`;
    warn(`unlike in C, \`${name}\` starts with an arbitrary value; ${fix}`, names.get(name)!.span);
  }
}
