import { Random } from '#built/explore/random/random.js';
import { isC } from '#built/syntax/source.js';
import { tokenize } from '#built/syntax/lexer.js';
import { declaredBy, Editor, nodesIn, treeOf } from '../edit.js';
import { compileText, optionsOf } from '../inputs.js';
import { lineMutations } from './c-lines.js';
import { OPERATORS } from './operators.js';

/** Gives the other declared names that have the type of a given one. */
function sameTyped(nodes) {
  const declared = nodes.flatMap(declaredBy).map(({ name, type }) => [name.text, type.name.replace('data_t', 'int')]);
  const types = new Map(declared);
  return (name) => [...types.keys()].filter((other) => other !== name && types.get(other) === types.get(name));
}

/** Every mutation of a program, by operator. Annotations are mutated too, unless they would be ignored. */
export function mutationsOf({ source, specification }, { infer }) {
  if (isC(source.file)) return lineMutations(source.text);
  const tree = treeOf(source);
  const editor = new Editor(source.text);
  const ofKind = (...kinds) => tree.declarations.filter(({ kind }) => kinds.includes(kind));
  const otherFields = sameTyped(nodesIn(...ofKind('struct')));
  const mutable = infer && specification.kind === 'set' ? ofKind('function') : ofKind('function', 'spec', 'def');
  /** @type {Map<string, { change: import('./summary.js').Change, text: string }[]>} */
  const mutations = new Map(Object.keys(OPERATORS).map((operator) => [operator, []]));
  for (const declaration of mutable) {
    const nodes = nodesIn(declaration);
    const otherVariables = sameTyped([...ofKind('variables'), ...nodes]);
    const context = { tree, declaration, otherVariables, otherFields, text: (node) => editor.textOf(node) };
    for (const [operator, mutate] of Object.entries(OPERATORS)) {
      for (const edits of nodes.flatMap((node) => mutate(node, context))) {
        const [[first, after]] = edits;
        const change = { operator, line: first.span.start.line, before: editor.textOf(first), after };
        mutations.get(operator)?.push({ change, text: editor.apply(edits) });
      }
    }
  }
  return mutations;
}

const fingerprint = ({ file, text }) =>
  isC(file) ? text : Array.from(tokenize(text), (token) => token.text).join(' ');

/** Draws the operator first, so that those with few mutations are not drowned out. */
function* mutantsOfOne(original, random, infer, operators) {
  const { file } = original.source;
  const flags = optionsOf(file);
  const seen = new Set([fingerprint(original.source)]);
  let pools = [...mutationsOf(original, { infer })].flatMap(([name, pool]) => (operators.includes(name) ? [pool] : []));
  while ((pools = pools.filter((pool) => pool.length)).length) {
    const pool = random.pick(pools);
    const [{ change, text }] = pool.splice(random.below(pool.length), 1);
    const tokens = fingerprint({ file, text });
    if (seen.has(tokens)) continue;
    seen.add(tokens);
    const { program } = compileText({ file, text }, { ...flags, infer });
    if (program) yield { file, ...change, program, flags };
  }
}

/** Up to `count` distinct mutants that compile, from each program in turn. A larger count extends a smaller one. */
export function* mutantsOf(originals, { count, seed, infer = false, operator = Object.keys(OPERATORS) }) {
  const random = new Random(seed);
  const queue = originals.map((original) => mutantsOfOne(original, random, infer, operator));
  for (let made = 0; made < count && queue.length;) {
    const mutants = queue.shift();
    const { done, value } = mutants.next();
    if (done) continue;
    queue.push(mutants);
    made++;
    yield value;
  }
}
