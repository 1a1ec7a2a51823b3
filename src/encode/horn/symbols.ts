import { apply, bound, declareSymbol, defineSymbol, type Sort, type Term } from '../../logic/term.js';

export type Fn = (...args: Term[]) => Term;

/**
 * Makes the symbols of one group of clauses. A value is `name.n`, and a function of heap version n is `name@n`. Neither
 * can be a reserved word, and neither depends on the layout of the source.
 */
export class Names {
  private readonly counts = new Map<string, number>();
  private versions = 0;

  nextVersion(): number {
    return ++this.versions;
  }

  fresh(name: string, sort: Sort): Term {
    return apply(declareSymbol(this.unique(name), [], sort));
  }

  /** An abbreviation for a term that is used often. */
  abbreviate(name: string, term: Term): Term {
    return term.args.length === 0 ? term : apply(defineSymbol(this.unique(name), [], term));
  }

  declare(name: string, version: number, domain: readonly Sort[], sort: Sort): Fn {
    const symbol = declareSymbol(this.unique(name, version), domain, sort);
    return (...args) => apply(symbol, args);
  }

  /** The body is built on first use. `parameters` pairs each name with its sort. */
  define(name: string, version: number, parameters: Readonly<Record<string, Sort>>, body: Fn): Fn {
    const unique = this.unique(name, version);
    let defined: Fn | undefined;
    const build = (): Fn => {
      const variables = Object.entries(parameters).map(([parameter, sort]) => bound(parameter, sort));
      const term = body(...variables);
      if (term.kind === 'literal') return () => term;
      const symbol = defineSymbol(unique, variables, term);
      return (...args) => apply(symbol, args);
    };
    return (...args) => (defined ??= build())(...args);
  }

  private unique(name: string, version?: number): string {
    const plain = name
      .replace(/[^\w>-]+/g, '_')
      .replace(/^(?![A-Za-z_])/, '_')
      .slice(0, 40);
    const base = version === undefined ? plain : `${plain}@${version}`;
    const count = (this.counts.get(base) ?? 0) + 1;
    this.counts.set(base, count);
    return version !== undefined && count === 1 ? base : `${base}.${count}`;
  }
}
