// What the mutation operators have in common. An operator gives the mutations of one node. A mutation is a list of
// edits, each a node with its new text. Some do not compile; the caller drops those.

export const replacing = (node, texts) => texts.map((text) => [[node, text]]);
export const isCall = (node, ...names) => node?.kind === 'call' && names.includes(node.callee?.text);

export const swapping = (first, second, text) => [
  [first, text(second)],
  [second, text(first)],
];
