// Rewritings of a program that keep its meaning.

import { parse } from '../../dist/syntax/parse.js';
import { declaredBy, Editor, nodesIn } from '../edit.js';

/** Gives variables and fields meaningless names, whose alphabetical order is the reverse of the old one. */
export function renamed({ source }) {
  const nodes = nodesIn(...parse(source).tree.declarations);
  const declared = nodes.flatMap(declaredBy).map(({ name }) => name);
  const oldNames = [...new Set(declared.map(({ text }) => text))].sort().reverse();
  const newNames = new Map(oldNames.map((name, index) => [name, `v${String(index).padStart(3, '0')}`]));
  const used = nodes.flatMap((node) => {
    if (node.kind === 'name') return [node];
    if (node.kind === 'def') return ['@outflow', '@pending'].includes(node.annotation.text) ? node.tags : [];
    return node.field ?? [];
  });
  const names = [...declared, ...used].filter(({ text }) => newNames.has(text));
  return new Editor(source.text).apply(names.map((name) => [name, newNames.get(name.text)]));
}

/** Puts the functions in the opposite order. */
export function reordered({ source }) {
  const editor = new Editor(source.text);
  const functions = parse(source).tree.declarations.filter(({ kind }) => kind === 'function');
  return editor.apply(functions.map((node, index) => [node, editor.textOf(functions.at(-1 - index))]));
}
