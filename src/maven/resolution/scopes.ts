import type { Scope } from "../project.ts";
import type { Conflict, GraphNode } from "./graph-node.ts";

const WIDTH: Readonly<Record<string, number>> = { test: 1, provided: 2, runtime: 3, compile: 4 };

/** The project's own mention decides scope and optional. Otherwise the widest that any path gives does. */
export function settleScopes(conflicts: readonly Conflict[]): void {
  for (const conflict of conflicts) {
    const winner = conflict.winner as GraphNode;
    const first = conflict.mentions[0] as GraphNode;
    const deciding = first.parent || winner.scope === "system" ? winner : first;
    winner.scope = derivedScope(deciding);
    winner.optional = derivedOptional(deciding);
  }
  const indirect = conflicts.filter(({ mentions }) => mentions[0]?.parent);
  for (let changed = true; changed; ) {
    changed = false;
    for (const conflict of indirect) changed = widen(conflict) || changed;
  }
}

function widen(conflict: Conflict): boolean {
  const winner = conflict.winner as GraphNode;
  const { scope: before, optional } = winner;
  if (before === "compile" && !optional) return false;
  for (const mention of conflict.mentions) {
    const scope = derivedScope(mention);
    if (before !== "system" && (WIDTH[scope] ?? 0) > (WIDTH[winner.scope] ?? 0)) winner.scope = scope;
    winner.optional &&= derivedOptional(mention);
  }
  return winner.scope !== before || winner.optional !== optional;
}

function derivedScope({ dependency: { scope }, parent, scopeManaged }: GraphNode): Scope {
  if (!parent || scopeManaged || scope === "system" || parent.scope === "compile") return scope;
  if (parent.scope === "provided" || parent.scope === "system") return "provided";
  return parent.scope === "test" ? "test" : "runtime";
}

function derivedOptional({ dependency: { optional }, parent, optionalManaged }: GraphNode): boolean {
  return optional || (!optionalManaged && (parent?.optional ?? false));
}
