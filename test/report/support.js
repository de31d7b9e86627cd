/** An effect of setup.sh that nothing qualifies, but for `more`. */
export function effect(kind, target, more = {}) {
  return { kind, target, conditional: false, needsOptions: false, root: false, input: "setup.sh", line: 1, ...more };
}
