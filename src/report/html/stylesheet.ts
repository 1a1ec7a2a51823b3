export const STYLESHEET = `
:root {
  color-scheme: light dark;
  --page: #f4f5f8; --card: #fff; --ink: #1c2230; --quiet: #667085; --rule: #dfe3ea; --wash: #f1f3f7;
  --good: #16794c; --bad: #c4283c; --warn: #9a6200; --written: #ffe9a8;
  --keyword: #7a3eb8; --literal: #0b6e99; --builtin: #b0490f; --fact: #3451b2;
  --t1: #2563d9; --t2: #c25708; --t3: #0d8577; --t4: #a03bc0; --t5: #6b7a12;
  --mono: ui-monospace, SFMono-Regular, Menlo, Consolas, "DejaVu Sans Mono", monospace;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #11141b; --card: #1a1f2a; --ink: #e4e8f0; --quiet: #939db2; --rule: #303747; --wash: #232937;
    --good: #56cc93; --bad: #ff7b8a; --warn: #eab54e; --written: #5a4813;
    --keyword: #c9a2f7; --literal: #6cc5ec; --builtin: #f5a670; --fact: #9db2ff;
    --t1: #79a8ff; --t2: #ffa45e; --t3: #4fd1c0; --t4: #de93f5; --t5: #bfd05a;
  }
}
.t0 { --tint: var(--quiet); } .t1 { --tint: var(--t1); } .t2 { --tint: var(--t2); }
.t3 { --tint: var(--t3); } .t4 { --tint: var(--t4); } .t5 { --tint: var(--t5); }
.verified, .proved { --tint: var(--good); }
.refuted, .bad-input, .error, .failed { --tint: var(--bad); }
.unknown, .open, .warning { --tint: var(--warn); }

* { box-sizing: border-box; }
body { margin: 0 auto; max-width: 1600px; padding: 20px 24px 48px; background: var(--page); color: var(--ink);
  font: 14px/1.5 system-ui, -apple-system, "Segoe UI", Roboto, sans-serif; }
code, pre { font: 12.5px/1.6 var(--mono); margin: 0; }
a { color: var(--t1); text-decoration: none; } a:hover { text-decoration: underline; }
p { margin: 4px 0; } ul, ol { margin: 0; padding: 0; list-style: none; }
h1 { display: flex; flex-wrap: wrap; gap: 12px; align-items: center; margin: 0 0 6px; font-size: 20px; overflow-wrap: anywhere; }
h2 { margin: 0 0 8px; font-size: 12px; letter-spacing: .05em; text-transform: uppercase; color: var(--quiet); }
h2 small { margin-left: 10px; font-size: 12px; font-weight: 400; letter-spacing: 0; text-transform: none; }
header { margin-bottom: 14px; } header p, .quiet { color: var(--quiet); margin: 0; }
.verdict { padding: 2px 14px; border-radius: 20px; background: var(--tint); color: var(--card); font-size: 15px; }
.card { min-width: 0; margin-bottom: 12px; padding: 12px 16px; border: 1px solid var(--rule); border-radius: 10px; background: var(--card); }
.chip { padding: 0 8px; border-radius: 10px; font-size: 12px; font-weight: 600; white-space: nowrap; color: var(--tint);
  background: color-mix(in srgb, var(--tint) 13%, transparent); }
h1 .chip { font-size: 13px; }
.keyword { color: var(--keyword); } .literal { color: var(--literal); } .builtin { color: var(--builtin); }
.comment { color: var(--quiet); font-style: italic; }

.failure { border-left: 4px solid var(--bad); } .lead { font-size: 15px; font-weight: 600; overflow-wrap: anywhere; }
.reasons { list-style: disc; padding-left: 20px; } .caveat { color: var(--warn); }
.diagnostics > li { margin: 8px 0; padding-left: 12px; border-left: 3px solid var(--tint); overflow-wrap: anywhere; }
.diagnostics b { color: var(--tint); } .diagnostics li li { color: var(--quiet); font-size: 13px; }

.timeline { position: relative; } .lane { display: flex; align-items: center; height: 38px; }
.lane > span { width: 76px; color: var(--tint); font-weight: 600; }
.track { position: relative; flex: 1; height: 30px; background: linear-gradient(var(--rule) 0 0) center / 100% 1px no-repeat; }
.track i { position: absolute; bottom: 2px; width: 3px; height: 3px; margin-left: -1px; border-radius: 2px; background: var(--tint); pointer-events: none; }
.track .call { position: absolute; height: 100%; padding: 0 6px 3px; overflow: hidden; border: 1px solid var(--tint); border-radius: 6px;
  background: color-mix(in srgb, var(--tint) 12%, var(--card)); color: var(--ink); font: 12.5px var(--mono);
  white-space: nowrap; text-overflow: ellipsis; cursor: pointer; }
.track .running { border-right-style: dashed; border-radius: 6px 0 0 6px; }
.track .blamed { border-color: var(--bad); box-shadow: 0 0 0 1px var(--bad); color: var(--bad); font-weight: 700; }
.overlay { position: absolute; inset: 0 0 0 76px; pointer-events: none; }
#cursor { position: absolute; inset-block: 0; width: 2px; margin-left: -1px; background: var(--ink); opacity: .55; }
.controls { display: flex; flex-wrap: wrap; gap: 6px; align-items: center; margin-top: 8px; }
.controls button { padding: 4px 12px; border: 1px solid var(--rule); border-radius: 6px; background: var(--wash); color: inherit; font: inherit; cursor: pointer; }
.controls #next { border-color: var(--t1); background: var(--t1); color: var(--card); font-weight: 600; }
.controls input { flex: 1; margin: 0 10px; accent-color: var(--t1); }
.controls output { min-width: 105px; color: var(--quiet); text-align: right; font-variant-numeric: tabular-nums; }

.drawing { overflow-x: auto; } .heap svg { display: block; width: 100%; max-height: max(300px, 42vh); font: 12px var(--mono); }
.frame { fill: var(--wash); stroke: var(--quiet); } .private .frame { fill: var(--card); stroke-dasharray: 4 3; }
.freed .frame { stroke: var(--bad); } .freed .name { fill: var(--bad); } .freed .field, .freed .value { opacity: .4; }
.rule { stroke: var(--rule); } .name { fill: var(--ink); font-weight: 700; text-anchor: middle; }
.field { fill: var(--quiet); } .value { fill: var(--ink); text-anchor: end; } .blank { fill: var(--quiet); opacity: .7; }
.pointers { font-weight: 700; text-anchor: middle; } .pointers tspan { fill: var(--tint); }
.written { fill: none; } .fresh .written { fill: var(--written); }
.link { color: var(--quiet); } .fresh .link.changed { color: var(--warn); stroke-width: 2.5; }
.shaft { fill: none; stroke: currentColor; } .head { fill: currentColor; }
.bindings { display: flex; flex-wrap: wrap; gap: 6px; align-items: center; min-height: 22px; }
.binding { padding: 1px 8px; border-radius: 5px; background: var(--wash); font: 12.5px/1.6 var(--mono); }
.fresh .binding.changed { background: var(--written); }
.memory h2 ~ h2 { margin-top: 10px; } #abstract .verdict-note { width: auto; }
.who { min-width: 70px; color: var(--tint); font-weight: 600; }

.panes { display: grid; grid-template-columns: minmax(0, 5fr) minmax(0, 6fr); gap: 0 12px; }
.steps { display: flex; flex-direction: column; grid-row: span 2; } .steps .scroll { flex: 1 1 0; min-height: 300px; }
.pane { padding: 12px 0 0; overflow: hidden; } .pane h2 { padding: 0 16px; }
.scroll { height: max(220px, 30vh); overflow: auto; }
#steps li { display: flex; padding-left: calc(var(--column) * 36px); cursor: pointer; }
#steps li:hover { background: var(--wash); }
#steps li > div { display: flex; flex: 1; flex-wrap: wrap; gap: 0 12px; align-items: baseline; padding: 1px 10px; border-left: 3px solid var(--tint); overflow-wrap: anywhere; }
#steps .call code, #steps .return code { color: var(--tint); font-weight: 700; }
#steps .call { margin-top: 6px; } #steps .who { font-size: 12px; font-weight: 400; }
#steps li.current, .line.current { background: color-mix(in srgb, var(--tint) 18%, transparent); }
.effects { color: var(--good); font: 12px/1.6 var(--mono); } .verdict-note { width: 100%; color: var(--bad); font-weight: 600; }

.effects.pending { color: var(--bad); font-weight: 600; }
.file { margin: 0; padding: 4px 16px; background: var(--wash); font: 600 12.5px var(--mono); overflow-wrap: anywhere; }
.line { display: flex; align-items: baseline; min-height: 20px; scroll-margin: 30vh; }
.line code { flex: 1; min-width: 0; padding-right: 12px; white-space: pre-wrap; overflow-wrap: anywhere; }
.line.current, .line.waiting { box-shadow: inset 4px 0 var(--tint); } .line:target { background: var(--written); }
.number { flex: none; width: 48px; padding-right: 12px; color: var(--quiet); font: 11.5px/22px var(--mono); text-align: right; user-select: none; }
.proof { display: grid; grid-template-columns: minmax(0, 1fr); gap: 0 12px; align-items: start; }
.proof:has(aside) { grid-template-columns: minmax(0, 3fr) minmax(0, 2fr); }
summary.line { cursor: pointer; } summary.line:hover { background: var(--wash); }
.obligations.failed > summary { background: color-mix(in srgb, var(--bad) 10%, transparent); }
.chips { display: flex; gap: 4px; padding: 0 12px; }
.obligations ul { margin: 2px 12px 6px 48px; padding: 6px 10px; border-radius: 6px; background: var(--wash); font-size: 13px; }
.obligations li { display: flex; gap: 8px; align-items: baseline; padding: 1px 0; overflow-wrap: anywhere; }
.obligations li code { color: var(--quiet); font-size: 11px; }
.facts { margin: 2px 12px 2px calc(48px + var(--indent)); padding: 2px 8px; border-left: 2px solid var(--fact); color: var(--fact);
  background: color-mix(in srgb, var(--fact) 7%, transparent); font: 12.5px/1.6 var(--mono); overflow-wrap: anywhere; }
.facts em { margin-right: 1ch; color: var(--quiet); font: 12px/1.5 system-ui, sans-serif; }
.fact { display: inline-block; } .fact:not(:last-child)::after { content: "&&"; margin: 0 1ch; color: var(--quiet); }
.entries li { padding: 6px 0; border-top: 1px solid var(--rule); } .entries pre { white-space: pre-wrap; overflow-wrap: anywhere; }
.entries p { color: var(--quiet); font-size: 12.5px; }
@media (max-width: 900px) {
  body { padding: 12px; }
  .panes, .proof:has(aside) { grid-template-columns: minmax(0, 1fr); }
}
`;
