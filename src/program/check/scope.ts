import type { Block, Name } from '../../syntax/tree.js';
import type { TreeNode } from '../../syntax/walk.js';
import type { Global, Variable } from '../declarations.js';
import type { Expression } from '../expression.js';
import { Namespace } from './namespace.js';
import type { Symbols } from './symbols.js';

/** What a local name stands for. A `const` whose value is known has no variable. */
export type Local = { readonly variable: Variable; readonly readOnly?: boolean } | { readonly constant: Expression };

/** The local names in sight. */
export class Scope {
  private readonly locals = new Map<string, Local>();
  private readonly declared = new Namespace();

  constructor(private readonly outer?: Scope) {}

  static of(parameters: readonly { readonly name: Name }[], variables: readonly Variable[], outer?: Scope): Scope {
    const scope = new Scope(outer);
    parameters.forEach(({ name }, index) => variables[index] && scope.declare(name, { variable: variables[index] }));
    return scope;
  }

  declare(name: Name, local: Local): void {
    this.declared.claim(name);
    this.locals.set(name.text, local);
  }

  find(name: string): Local | undefined {
    return this.locals.get(name) ?? this.outer?.find(name);
  }

  names(): string[] {
    return [...this.locals.keys(), ...(this.outer?.names() ?? [])];
  }
}

/** Where an expression stands, which decides what it may say. */
export interface Setting {
  /** Completes "... is not allowed in". */
  readonly name: string;
  /** It may use ghost atoms, such as `published`. */
  readonly ghosts?: boolean;
  /** It may read ghost variables, `SELF` and the state of the `spec`. */
  readonly ghostState?: boolean;
  readonly past?: 'allowed' | 'inside';
  /** It sees neither globals nor functions. */
  readonly sequential?: boolean;
}

export const CODE: Setting = { name: 'program code, only in assertions and annotations' };
export const GHOST_CODE: Setting = { name: 'ghost code', ghostState: true };
export const SEQUENTIAL: Setting = { name: 'a `spec` block', sequential: true };

/** The setting of a formula that is proved and never assumed, and so may read every kind of ghost. */
export const claimIn = (name: string): Setting => ({ name, ghosts: true, ghostState: true });

export interface Context {
  readonly symbols: Symbols;
  readonly scope: Scope;
  readonly setting: Setting;
  /** Collects the globals that the code writes to. */
  readonly written?: Set<Global>;
  /** Collects the variables that the code assigns. */
  readonly assigned?: Set<Variable>;
  /** The code of `ghost after` for each write. */
  readonly attached?: ReadonlyMap<TreeNode, readonly Block[]>;
}
