import type { Name } from '../../syntax/tree.js';
import type { Global, Variable } from '../declarations.js';
import { Namespace, type Symbols } from './symbols.js';

/** The local variables in sight. */
export class Scope {
  private readonly variables = new Map<string, Variable>();
  private readonly declared = new Namespace();

  constructor(private readonly outer?: Scope) {}

  static of(parameters: readonly { readonly name: Name }[], variables: readonly Variable[], outer?: Scope): Scope {
    const scope = new Scope(outer);
    parameters.forEach(({ name }, index) => variables[index] && scope.declare(name, variables[index]));
    return scope;
  }

  declare(name: Name, variable: Variable): void {
    this.declared.claim(name);
    this.variables.set(name.text, variable);
  }

  find(name: string): Variable | undefined {
    return this.variables.get(name) ?? this.outer?.find(name);
  }

  names(): string[] {
    return [...this.variables.keys(), ...(this.outer?.names() ?? [])];
  }
}

/** Where an expression stands, which decides what it may say. */
export interface Setting {
  /** Completes "... is not allowed in". */
  readonly name: string;
  readonly ghosts?: boolean;
  readonly past?: 'allowed' | 'inside';
  /** It sees neither globals nor functions. */
  readonly sequential?: boolean;
}

export const CODE: Setting = { name: 'program code, only in assertions and annotations' };
export const SEQUENTIAL: Setting = { name: 'a `spec` block', sequential: true };

export interface Context {
  readonly symbols: Symbols;
  readonly scope: Scope;
  readonly setting: Setting;
  /** Collects the globals that the code writes to. */
  readonly written?: Set<Global>;
}
