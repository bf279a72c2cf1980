export const STYLE = `
:root { color-scheme: light dark; --page: #fff; --ink: #1c2330; --faint: #5d6879; --rule: #dfe3ea; --tile: 88%; }
@media (prefers-color-scheme: dark) {
  :root { --page: #14181f; --ink: #e4e8ef; --faint: #9aa5b5; --rule: #2e3643; --tile: 22%; }
}
* { box-sizing: border-box; }
body { max-width: 1168px; margin: 0 auto; padding: 24px; background: var(--page); color: var(--ink);
  font: 14px/1.45 system-ui, sans-serif; overflow-wrap: anywhere; }
h1 { margin: 0; font-size: 22px; }
h2 { margin: 28px 0 8px; font-size: 17px; }
h3 { margin: 16px 0 4px; font-size: 14px; }
small, th, .faint { color: var(--faint); font-size: 13px; font-weight: 400; }
p { margin: 2px 0; }
summary { cursor: pointer; }
.archive { margin-top: 14px; padding-top: 12px; border-top: 1px solid var(--rule); }
.archive > summary { font-size: 17px; font-weight: 600; }
.part { margin-top: 10px; }
.part > summary { font-weight: 600; }
summary small { margin-left: 8px; }
.scroll { max-height: 420px; margin-top: 4px; overflow: auto; }
table { width: 100%; border-collapse: collapse; }
th { position: sticky; top: 0; background: var(--page); text-align: left; }
th, td { padding: 3px 14px 3px 0; border-bottom: 1px solid var(--rule); vertical-align: top; }
td td { padding: 1px 0 1px 18px; border: 0; color: var(--faint); font-size: 13px; }
.number { width: 1%; text-align: right; white-space: nowrap; font-variant-numeric: tabular-nums; }
.meter { width: 22%; }
.meter div { min-width: 1px; height: 10px; margin-top: 5px; border-radius: 2px; background: hsl(var(--hue) 50% 48%); }
.times { display: grid; grid-template-columns: repeat(auto-fit, minmax(300px, 1fr)); gap: 0 32px; }
.times .meter { width: 50%; }
.treemap { position: relative; height: 480px; margin-top: 10px; }
.treemap div { position: absolute; overflow: hidden; white-space: nowrap; text-overflow: ellipsis; }
.treemap i { font-style: normal; font-weight: 400; opacity: .85; }
.treemap b { padding-left: 5px; }
.input { border-radius: 3px; background: hsl(var(--hue) 48% 36%); color: #fff; font-size: 12px; line-height: 20px; }
.package { background: hsl(var(--hue) 52% var(--tile)); box-shadow: inset -1px -1px var(--page);
  font-size: 11px; line-height: 16px; }
.package:hover { filter: brightness(.92); }
.package b { font-weight: 400; }
.package i { display: block; padding-left: 5px; color: var(--faint); }
.message { margin: 8px 0; padding: 2px 12px; border-left: 3px solid hsl(var(--hue) 70% 48%); }
.error { --hue: 2; } .warning { --hue: 36; } .note { --hue: 205; }
ul { margin: 2px 0; padding-left: 20px; }
`;
