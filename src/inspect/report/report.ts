import type { Format } from "../../plan/plan.ts";

/** What `--report` writes. docs/inspecting.md describes it. Within one version, fields are only ever added. */
export interface Report {
  readonly version: 1;
  readonly succeeded: boolean;
  readonly archives: readonly ArchiveReport[];
  readonly diagnostics: readonly DiagnosticReport[];
  readonly time: { readonly milliseconds: number; readonly phases: readonly Span[]; readonly stages: readonly Span[] };
}

export interface Span {
  readonly name: string;
  readonly milliseconds: number;
}

export interface Share {
  readonly name: string;
  readonly files: number;
  readonly size: number;
  /** Only in a zip. */
  readonly compressedSize?: number;
}

export interface InputReport extends Share {
  readonly packages: readonly Share[];
}

export interface Contents {
  readonly inputs: readonly InputReport[];
  readonly conflicts: readonly { readonly path: string; readonly winner: string; readonly losers: readonly string[] }[];
  readonly relocations: readonly { readonly from: string; readonly to: string; readonly files: number }[];
}

export interface ArchiveReport extends Contents {
  readonly file: string;
  readonly format: Format;
  readonly size: number;
}

export interface DiagnosticReport {
  readonly severity: "error" | "warning" | "note";
  readonly code: string;
  readonly message: string;
  readonly location?: { readonly file: string; readonly line?: number; readonly entry?: string };
  readonly details: readonly string[];
  readonly fix?: string;
}

/** What a share takes up in its archive, as far as that is known. */
export function weightOf({ size, compressedSize }: Share): number {
  return compressedSize ?? size;
}
