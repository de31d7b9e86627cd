/** A global pattern for characters with any of some properties. It is built on first use, as that takes milliseconds. */
export function unicodeClass(...properties: string[]): () => RegExp {
  let pattern: RegExp | undefined;
  return () => {
    pattern ??= new RegExp(`[${properties.map((name) => `\\p{${name}}`).join("")}]`, "gu");
    return pattern;
  };
}
