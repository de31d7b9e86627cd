export type Colours = Readonly<Record<"red" | "yellow" | "green" | "cyan" | "bold" | "dim", (text: string) => string>>;

const same = (text: string): string => text;

export const PLAIN: Colours = { red: same, yellow: same, green: same, cyan: same, bold: same, dim: same };
