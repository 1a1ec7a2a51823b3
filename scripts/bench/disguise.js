// Rewritings of a program that keep its meaning.

import { declaredBy, Editor, nodesIn, treeOf } from '../edit.js';

/** Gives variables and fields meaningless names, whose alphabetical order is the reverse of the old one. */
export function renamed({ source }) {
  const nodes = nodesIn(...treeOf(source).declarations);
  const declared = nodes.flatMap(declaredBy).map(({ name }) => name);
  const oldNames = [...new Set(declared.map(({ text }) => text))].sort().reverse();
  const newNames = new Map(oldNames.map((name, index) => [name, `v${String(index).padStart(3, '0')}`]));
  const used = nodes.flatMap((node) => {
    if (node.kind === 'name') return [node];
    if (node.kind === 'def') return ['@outflow', '@pending'].includes(node.annotation.text) ? node.tags : [];
    return node.field ?? [];
  });
  const names = [...declared, ...used].filter(({ text }) => newNames.has(text));
  // The desugared parts of a declaration repeat its name.
  const distinct = new Map(names.map((name) => [JSON.stringify(name.span.start), name]));
  return new Editor(source.text).apply([...distinct.values()].map((name) => [name, newNames.get(name.text)]));
}

/** Puts the functions in the opposite order. */
export function reordered({ source }) {
  const editor = new Editor(source.text);
  const functions = treeOf(source).declarations.filter(({ kind }) => kind === 'function');
  return editor.apply(functions.map((node, index) => [node, editor.textOf(functions.toReversed()[index])]));
}
