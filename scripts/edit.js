import { parse } from '#built/syntax/parse.js';
import { walk } from '#built/syntax/walk.js';

/** Reads and rewrites a text by the spans of its syntax tree. */
export class Editor {
  constructor(text) {
    this.text = text;
    this.lineStarts = [0, ...[...text.matchAll(/\n/g)].map(({ index }) => index + 1)];
  }

  offset({ line, column }) {
    return this.lineStarts[line - 1] + column - 1;
  }

  textOf({ span }) {
    return this.text.slice(this.offset(span.start), this.offset(span.end));
  }

  /** Each edit is a node with its new text. They must not overlap. */
  apply(edits) {
    const start = ([node]) => this.offset(node.span.start);
    let { text } = this;
    for (const edit of edits.toSorted((a, b) => start(b) - start(a))) {
      const [node, replacement] = edit;
      text = text.slice(0, start(edit)) + replacement + text.slice(this.offset(node.span.end));
    }
    return text;
  }
}

/** Of a program that is known to compile. */
export const treeOf = (source) => parse(source).tree ?? { declarations: [] };

export function nodesIn(...roots) {
  const nodes = [];
  for (const root of roots) walk(root, (node) => nodes.push(node));
  return nodes;
}

/** The `{ name, type }` of each variable, parameter or field that a node itself declares. */
export function declaredBy(node) {
  if (node.kind === 'variables') return node.declarators.map(({ name }) => ({ name, type: node.type }));
  return node.parameters ?? [];
}
