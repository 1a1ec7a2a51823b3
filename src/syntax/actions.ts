// What each rule of the grammar builds from its children.
export * from './actions/declarations.js';
export * from './actions/expressions.js';
export * from './actions/parts.js';
export * from './actions/statements.js';

export type Terminal = { readonly literal: string } | { readonly type: string };

export interface Rule {
  readonly name: string;
  readonly symbols: (string | Terminal)[];
  readonly postprocess: (children: never) => unknown;
}
