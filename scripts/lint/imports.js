// ESLint rules on the imports of src/: they point only to earlier stages, and never run in a circle.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, relative, resolve, sep } from 'node:path';

/** A stage may import those before it. docs/architecture.md has the same order. */
const STAGES = [
  'syntax',
  'program',
  'c',
  'logic',
  'solver',
  'explore',
  'encode',
  'infer',
  'prove',
  'emit',
  'explain',
  'report',
  'worker',
  'api',
  'index.ts',
  'cli',
];

/** What a stage must not use although it comes earlier. */
const APART = {
  // Terms and solvers know nothing of heaps.
  logic: ['program', 'c'],
  solver: ['program', 'c'],
  // The explorer and the encoder test each other, and both see only the checked program.
  explore: ['c', 'logic', 'solver'],
  encode: ['c', 'solver', 'explore'],
};

/** An `import type` leaves nothing behind when the code runs, so it closes no circle. */
const VALUE_IMPORT = /^(?:import|export) (?!type\b)(?:[^;']*from )?'(\.[^']*)'|\bimport\('(\.[^']*)'\)/gm;

const targetOf = (file, specifier) => resolve(dirname(file), specifier.replace(/\.js$/, '.ts'));
const stageOf = (file, cwd) => relative(resolve(cwd, 'src'), file).split(sep)[0] ?? '';

/** Visits each import of a file of ours, with the file that it names. */
function onImports(context, visit) {
  const listener = (node) => {
    const specifier = node.source?.value;
    if (typeof specifier === 'string' && specifier.startsWith('.')) visit(node, targetOf(context.filename, specifier));
  };
  return { 'ImportDeclaration, ImportExpression, ExportNamedDeclaration, ExportAllDeclaration': listener };
}

const imported = new Map();

function importsOf(file) {
  if (!imported.has(file)) {
    const matches = existsSync(file) ? [...readFileSync(file, 'utf8').matchAll(VALUE_IMPORT)] : [];
    imported.set(
      file,
      matches.map((match) => targetOf(file, match[1] ?? match[2])),
    );
  }
  return imported.get(file);
}

/** The shortest chain of imports from one file to another, if there is one. */
function chain(from, to) {
  const chains = new Map([[from, [from]]]);
  for (const [file, path] of chains) {
    if (file === to) return path;
    for (const next of importsOf(file)) if (!chains.has(next)) chains.set(next, [...path, next]);
  }
  return undefined;
}

const direction = (context) =>
  onImports(context, (node, target) => {
    const [from, to] = [stageOf(context.filename, context.cwd), stageOf(target, context.cwd)];
    const stray = [from, to].find((stage) => !STAGES.includes(stage));
    if (stray !== undefined)
      context.report({ node, message: `${stray} is not among the stages in scripts/lint/imports.js` });
    else if (STAGES.indexOf(to) > STAGES.indexOf(from) || APART[from]?.includes(to))
      context.report({ node, message: `${from} must not import from ${to}` });
  });

/** The option `recursive` lists folders whose files may import each other. */
const cycles = (context) =>
  onImports(context, (node, target) => {
    const back = (node.importKind ?? node.exportKind) !== 'type' && chain(target, context.filename);
    const { recursive = [] } = context.options[0] ?? {};
    const staysIn = (folder) => back && back.every((file) => file.startsWith(resolve(context.cwd, folder) + sep));
    if (back && !recursive.some(staysIn))
      context.report({
        node,
        message: `this import leads back here: ${back.map((file) => relative(context.cwd, file)).join(' > ')}`,
      });
  });

export default {
  rules: { direction: { create: direction }, 'no-cycle': { meta: { schema: [{ type: 'object' }] }, create: cycles } },
};
