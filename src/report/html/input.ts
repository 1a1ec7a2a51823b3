import type { Counterexample } from '../../explore/trace/counterexample.js';
import type { Source } from '../../syntax/span.js';

export interface PageDiagnostic {
  readonly severity: 'error' | 'warning';
  readonly message: string;
  readonly line?: number;
  readonly notes?: readonly { readonly message: string; readonly line?: number }[];
}

export interface PageObligation {
  readonly id: string;
  readonly line: number;
  readonly kind: string;
  readonly description: string;
  /** `open` is an obligation that the solver did not decide, or was not asked. */
  readonly status: 'proved' | 'failed' | 'open';
}

/** A proof in the input language's syntax. */
export interface PageOutline {
  /** What holds just before a line. The label tells apart several outlines of one line, as in an inlined helper. */
  readonly annotations: readonly {
    readonly line: number;
    readonly label?: string;
    readonly facts: readonly string[];
  }[];
  /** Such as the invariant, the interferences and the hypotheses. */
  readonly sections: readonly { readonly title: string; readonly entries: readonly PageEntry[] }[];
}

export interface PageEntry {
  /** Shown as code, line breaks kept. */
  readonly text: string;
  /** It is not in the input language, so it is not highlighted. */
  readonly prose?: boolean;
  /** Introduces the text, and leads up to the lines. */
  readonly note?: string;
  readonly lines?: readonly number[];
}

/** Everything that a page shows. */
export interface PageInput {
  readonly source: Source;
  /** The files that it includes. Those that an execution passes through are shown. */
  readonly included?: readonly Source[];
  readonly verdict: 'verified' | 'refuted' | 'unknown' | 'bad-input' | 'error';
  /** Sentences under the verdict, such as the bounds that were searched. */
  readonly summary?: readonly string[];
  /** A refutation, or the execution behind a warning or a broken claim. */
  readonly counterexample?: Counterexample;
  readonly diagnostics?: readonly PageDiagnostic[];
  readonly obligations?: readonly PageObligation[];
  readonly outline?: PageOutline;
}
