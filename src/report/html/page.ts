import { executionView } from './execution.js';
import type { PageDiagnostic, PageInput } from './input.js';
import { lineLink, listing, outlineSections, STATUS_WORDS, tally } from './listing.js';
import { type Content, Markup, markup } from './markup.js';
import { stepper } from './stepper.js';
import { STYLESHEET } from './stylesheet.js';

export type * from './input.js';

const POLICY = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'";

/** One HTML document that loads nothing. */
export function renderPage(input: PageInput): string {
  const { source, verdict, summary = [], counterexample, obligations = [], diagnostics = [], outline } = input;
  const showsProof = !counterexample || obligations.length > 0 || outline !== undefined;
  const totals = tally(obligations).map(
    ({ status, amount }) => markup`<span class="chip ${status}">${amount} ${STATUS_WORDS[status]}</span>`,
  );
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="generator" content="hindsight">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<title>${source.file}: ${verdict}</title>
<style>${new Markup(STYLESHEET)}</style>
</head>
<body>
<header>
<h1><span class="verdict ${verdict}">${verdict}</span>${source.file}${totals}</h1>
${summary.map((sentence) => markup`<p>${sentence}</p>`)}
</header>
<main>
${counterexample && executionView(counterexample, [source, ...(input.included ?? [])], showsProof ? 'step-line-' : 'line-')}
${diagnostics.length > 0 && markup`<section class="card"><h2>Diagnostics</h2><ul class="diagnostics">${diagnostics.map(diagnosticItem)}</ul></section>`}
${showsProof && proofView(input)}
</main>
${counterexample && markup`<script type="module">${new Markup(`(${stepper.toString()})();`)}</script>`}
</body>
</html>
`.text;
}

function diagnosticItem({ severity, message, line, notes = [] }: PageDiagnostic): Markup {
  const place = (at: number | undefined): Content => at !== undefined && [lineLink(at), ' '];
  const items = notes.map((note) => markup`<li>${place(note.line)}${note.message}</li>`);
  return markup`<li class="${severity}"><b>${severity}</b> ${place(line)}${message}<ul>${items}</ul></li>`;
}

function proofView(input: PageInput): Markup {
  const { outline, obligations = [] } = input;
  const hint = obligations.length > 0 && markup`<small>select a marked line to see its conditions</small>`;
  const aside = outline && outline.sections.length > 0 && markup`<aside>${outlineSections(outline)}</aside>`;
  return markup`<div class="proof"><section class="card pane"><h2>Source ${hint}</h2>${listing(input, 'line-')}</section>${aside}</div>`;
}
